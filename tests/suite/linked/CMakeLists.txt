# The cross-build for Windows has no RapidCheck.
if(CMAKE_CROSSCOMPILING)
    return()
endif()

add_library(sheaf_suite_linked STATIC front.cpp play.cpp property.cpp random_script.cpp script.cpp)
target_link_libraries(sheaf_suite_linked PUBLIC sheaf_test_property)
