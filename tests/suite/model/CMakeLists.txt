add_library(sheaf_suite_model OBJECT plain_calls.cpp play.cpp script.cpp)
target_link_libraries(sheaf_suite_model PUBLIC sheaf_test_support)

# The cross-build for Windows has no RapidCheck.
if(NOT CMAKE_CROSSCOMPILING)
    find_package(rapidcheck REQUIRED)
    target_sources(sheaf_suite_model PRIVATE property.cpp)
    target_link_libraries(sheaf_suite_model PUBLIC rapidcheck)
endif()
