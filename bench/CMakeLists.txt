# The C++ sides of the rows that scripts/bench measures.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
find_package(fmt REQUIRED)

add_library(sheaf_bench_frame OBJECT sides/main.cpp sides/side.cpp)
target_link_libraries(sheaf_bench_frame PUBLIC sheaf::core PRIVATE fmt::fmt)
target_compile_definitions(sheaf_bench_frame PUBLIC
    SHEAF_SHIPPED_PLUGINS="${SHEAF_PLUGIN_BUILD_DIR}")

sheaf_add_plugin(sheaf_bench_trivial NAME trivial sides/trivial_plugin.cpp)
sheaf_add_plugin(sheaf_bench_distant NAME distant sides/distant_plugin.cpp)

add_executable(sheaf_bench sides/distant.cpp sides/finds.cpp)
target_link_libraries(sheaf_bench PRIVATE sheaf_bench_frame)
target_compile_definitions(sheaf_bench PRIVATE
    SHEAF_DISTANT_PLUGIN="$<TARGET_FILE:sheaf_bench_distant>"
    SHEAF_TRIVIAL_PLUGIN="$<TARGET_FILE:sheaf_bench_trivial>")
add_dependencies(sheaf_bench sheaf_bench_distant sheaf_bench_trivial)

if(SHEAF_PLUGIN_SQLITE)
    include(${PROJECT_SOURCE_DIR}/cmake/Sqlite.cmake)
    target_sources(sheaf_bench PRIVATE
        sides/by_hand.cpp sides/structures.cpp sides/tables.cpp sides/threads.cpp
        sides/vectors.cpp sides/writes.cpp)
    target_link_libraries(sheaf_bench PRIVATE SQLite3::SQLite3)
    add_dependencies(sheaf_bench sheaf_sqlite)
endif()

if(SHEAF_PLUGIN_SQLITE AND UNIX)
    add_executable(bulk_scale bulk_scale.cpp)
    target_link_libraries(bulk_scale PRIVATE sheaf::core)
    add_dependencies(bulk_scale sheaf_sqlite)
endif()

# A program of its own, so that its libraries do not count in the other rows' memory.
if(SHEAF_PLUGIN_MONGO AND SHEAF_PLUGIN_REST AND SHEAF_PLUGIN_GRAPHQL)
    find_package(CURL REQUIRED)
    include(${PROJECT_SOURCE_DIR}/cmake/Mongoc.cmake)
    add_executable(sheaf_bench_remote
        sides/http.cpp sides/mongo.cpp ${PROJECT_SOURCE_DIR}/tests/servers/server.cpp)
    target_include_directories(sheaf_bench_remote PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_compile_definitions(sheaf_bench_remote PRIVATE
        SHEAF_CONFIGS="${PROJECT_SOURCE_DIR}/config")
    target_link_libraries(sheaf_bench_remote PRIVATE
        sheaf_bench_frame CURL::libcurl sheaf_mongoc)
    add_dependencies(sheaf_bench_remote sheaf_graphql sheaf_mongo sheaf_rest)
endif()
