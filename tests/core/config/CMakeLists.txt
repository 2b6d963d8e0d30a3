sheaf_add_test(config SOURCES files.cpp options.cpp reference.cpp settings.cpp yaml.cpp)
target_include_directories(test_config PRIVATE ${PROJECT_SOURCE_DIR}/core/src)

# The system's Python comes first, since it is the one that sees the system's packages.
find_program(SHEAF_SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME config_schema
    COMMAND ${SHEAF_SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/json_schema.py)
