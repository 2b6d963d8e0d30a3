set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
sheaf_add_plugin(kernel_test_plugin map_plugin.cpp)

# Not through sheaf_add_test, which links all of the core. Every object of the kernel is linked, so
# this fails to link if any of them needs the cache, structures, durable effects or YAML.
add_executable(test_kernel kernel.cpp ${PROJECT_SOURCE_DIR}/tests/support/main.cpp)
target_link_libraries(test_kernel PRIVATE sheaf::kernel doctest::doctest)
target_compile_definitions(test_kernel PRIVATE SHEAF_MAP_PLUGIN="$<TARGET_FILE:kernel_test_plugin>")
set_target_properties(test_kernel PROPERTIES UNITY_BUILD OFF)
add_dependencies(test_kernel kernel_test_plugin)
add_test(NAME kernel COMMAND test_kernel)
