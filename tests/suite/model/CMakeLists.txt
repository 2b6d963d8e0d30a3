# What other property tests use too. It holds no test cases.
add_library(sheaf_test_property STATIC settings.cpp)
target_link_libraries(sheaf_test_property PUBLIC sheaf_test_support)

add_library(sheaf_suite_model OBJECT plain_calls.cpp play.cpp script.cpp)
target_link_libraries(sheaf_suite_model PUBLIC sheaf_test_property)

# The cross-build for Windows has no RapidCheck.
if(NOT CMAKE_CROSSCOMPILING)
    find_package(rapidcheck REQUIRED)
    target_sources(sheaf_test_property PRIVATE generators.cpp)
    target_link_libraries(sheaf_test_property PUBLIC rapidcheck)
    target_sources(sheaf_suite_model PRIVATE property.cpp)
endif()
