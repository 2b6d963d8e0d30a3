find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME frozen_files COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/checksums.py)

add_subdirectory(release1)
