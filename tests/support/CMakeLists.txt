file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(sheaf_test_support STATIC ${sources})
target_include_directories(sheaf_test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(sheaf_test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(sheaf_test_support PUBLIC sheaf::core doctest::doctest)
set_source_files_properties(files.cpp PROPERTIES COMPILE_DEFINITIONS
    "SHEAF_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";SHEAF_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
add_subdirectory(process)
