add_library(sheaf_suite_model OBJECT plain_calls.cpp play.cpp property.cpp script.cpp)
target_link_libraries(sheaf_suite_model PUBLIC sheaf_test_support rapidcheck)
