if(NOT SHEAF_CLI OR NOT SHEAF_PLUGIN_SQLITE)
    return()
endif()
find_package(fmt REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/Sqlite.cmake)

sheaf_add_plugin(sheaf_cli_probe NAME cli_probe fixture/probe_plugin.cpp)
sheaf_add_plugin(sheaf_cli_scripted NAME cli_scripted fixture/scripted_plugin.cpp)
set_target_properties(sheaf_cli_probe sheaf_cli_scripted PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# Runs the real program in scratch folders.
add_library(sheaf_test_cli_fixture STATIC fixture/app_folder.cpp)
target_link_libraries(sheaf_test_cli_fixture
    PUBLIC sheaf_test_support sheaf_test_process fmt::fmt
    PRIVATE SQLite3::SQLite3)
target_compile_definitions(sheaf_test_cli_fixture PUBLIC
    SHEAF_PROGRAM="$<TARGET_FILE:sheaf_cli>"
    SHEAF_PROBE_PLUGIN="$<TARGET_FILE:sheaf_cli_probe>"
    SHEAF_SCRIPTED_PLUGIN="$<TARGET_FILE:sheaf_cli_scripted>")
add_dependencies(sheaf_test_cli_fixture sheaf_cli sheaf_sqlite sheaf_cli_probe sheaf_cli_scripted)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(cli SOURCES ${sources} LIBRARIES sheaf_test_cli_fixture)

sheaf_add_plugin(sheaf_cli_describing NAME cli_describing fixture/describing_plugin.c)
set_target_properties(sheaf_cli_describing PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB sources CONFIGURE_DEPENDS init/*.cpp)
sheaf_add_test(cli_init SOURCES ${sources} LIBRARIES sheaf_test_cli_fixture SQLite3::SQLite3
    DEPENDS sheaf_cli_describing)
target_compile_definitions(test_cli_init PRIVATE
    SHEAF_DESCRIBING_PLUGIN="$<TARGET_FILE:sheaf_cli_describing>")

# Linked directly, since the program would need gigabytes of rows to merge runs of runs.
set(sorting export/sorted_rows.cpp export/run_file.cpp io/files.cpp io/temporary_file.cpp
    io/terminal.cpp)
list(TRANSFORM sorting PREPEND ${PROJECT_SOURCE_DIR}/cli/)
sheaf_add_test(cli_sorting SOURCES sorting/sorting.cpp ${sorting} LIBRARIES sheaf_cli_formats)

if(SHEAF_EXAMPLES AND NOT WIN32)
    sheaf_add_test(cli_demo SOURCES demo/demo.cpp LIBRARIES sheaf_test_cli_fixture
        DEPENDS sheaf_demo)
    target_compile_definitions(test_cli_demo PRIVATE SHEAF_DEMO="$<TARGET_FILE:sheaf_demo>")
endif()

# It reads /proc, and a sanitizer's own memory would drown what it measures.
if(LINUX AND NOT SHEAF_SANITIZE)
    sheaf_add_test(cli_memory SOURCES memory/memory.cpp LIBRARIES sheaf_test_cli_fixture
        LABELS slow)
endif()

if(SHEAF_PLUGIN_REST AND SHEAF_PLUGIN_GRAPHQL AND SHEAF_PLUGIN_MONGO)
    sheaf_add_test(cli_backends
        SOURCES backends/backends.cpp
        LIBRARIES sheaf_test_cli_fixture
        DEPENDS sheaf_rest sheaf_graphql sheaf_mongo
        LABELS server
        WRAPPER ${PROJECT_SOURCE_DIR}/tests/plugins/mongo/with-server secantusdb
                ${PROJECT_SOURCE_DIR}/tests/servers/with-servers
                json-server feathers postgraphile --)
endif()
