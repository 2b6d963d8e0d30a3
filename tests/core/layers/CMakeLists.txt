find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME layers
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/check_layers.py ${PROJECT_SOURCE_DIR}/core)
add_test(NAME layers_check_can_fail
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_check_layers.py)
