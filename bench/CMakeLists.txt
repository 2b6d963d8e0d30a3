# The C++ sides of the rows that scripts/bench measures.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
find_package(fmt REQUIRED)

sheaf_add_plugin(sheaf_bench_trivial NAME trivial sides/trivial_plugin.cpp)

add_executable(sheaf_bench sides/main.cpp sides/side.cpp sides/finds.cpp)
target_link_libraries(sheaf_bench PRIVATE sheaf::core fmt::fmt)
target_compile_definitions(sheaf_bench PRIVATE
    SHEAF_SHIPPED_PLUGINS="${SHEAF_PLUGIN_BUILD_DIR}"
    SHEAF_TRIVIAL_PLUGIN="$<TARGET_FILE:sheaf_bench_trivial>")
add_dependencies(sheaf_bench sheaf_bench_trivial)

if(SHEAF_PLUGIN_SQLITE)
    find_package(SQLite3 REQUIRED)
    target_sources(sheaf_bench PRIVATE
        sides/by_hand.cpp sides/structures.cpp sides/threads.cpp sides/vectors.cpp sides/writes.cpp)
    target_link_libraries(sheaf_bench PRIVATE SQLite::SQLite3)
    add_dependencies(sheaf_bench sheaf_sqlite)
endif()

if(SHEAF_PLUGIN_SQLITE AND UNIX)
    add_executable(bulk_scale bulk_scale.cpp)
    target_link_libraries(bulk_scale PRIVATE sheaf::core)
    add_dependencies(bulk_scale sheaf_sqlite)
endif()
