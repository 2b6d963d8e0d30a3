sheaf_add_test(data SOURCES edit.cpp json_check.cpp select.cpp)
target_include_directories(test_data PRIVATE ${PROJECT_SOURCE_DIR}/core/src)
