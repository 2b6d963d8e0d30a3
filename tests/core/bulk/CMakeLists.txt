sheaf_add_test(bulk SOURCES order.cpp phase_one.cpp phase_two.cpp workers.cpp)
target_include_directories(test_bulk PRIVATE ${PROJECT_SOURCE_DIR}/core/src)
