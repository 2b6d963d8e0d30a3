if(NOT SHEAF_PLUGIN_MONGO OR NOT UNIX)
    return()
endif()
include(${PROJECT_SOURCE_DIR}/cmake/Mongoc.cmake)

add_library(sheaf_test_mongo_frame STATIC frame/database.cpp frame/process.cpp)
target_include_directories(sheaf_test_mongo_frame PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(sheaf_test_mongo_frame
    PUBLIC sheaf_test_support sheaf_test_process sheaf_mongoc)
set(libraries sheaf_test_mongo_frame sheaf_suite_bulk sheaf_suite_model sheaf_suite_structures)
set(with_server ${CMAKE_CURRENT_SOURCE_DIR}/with-server)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set(needed sheaf_mongo)
if(SHEAF_CLI AND SHEAF_PLUGIN_SQLITE)
    list(APPEND needed sheaf_cli sheaf_sqlite)
else()
    list(FILTER sources EXCLUDE REGEX "/command_line.cpp$")
endif()

sheaf_add_test(mongo
    SOURCES ${sources}
    LIBRARIES ${libraries} sheaf_suite_linked
    DEPENDS ${needed}
    LABELS server
    WRAPPER ${with_server} mongod)

# The same tests on a server that needs nothing from conda-forge.
add_test(NAME mongo_secantusdb COMMAND ${with_server} secantusdb $<TARGET_FILE:test_mongo>)
set_tests_properties(mongo_secantusdb PROPERTIES LABELS server)

# Collections that PyMongo makes and goes on writing, through the command.
if(SHEAF_CLI AND SHEAF_PLUGIN_SQLITE)
    set(unittest sh -c [["$SHEAF_TEST_MONGO_PYTHON" -B -m unittest "$0"]])
    # The files run side by side, since much of their time goes on waiting for the server.
    add_test(NAME mongo_foreign COMMAND ${with_server} mongod
        sh -c [[ls test_*.py | xargs -n 1 -P 4 "$SHEAF_TEST_MONGO_PYTHON" -B -m unittest]])
    # These need further servers, and run only under `ctest -C heavy`, as scripts/test-plugin has it.
    add_test(NAME mongo_standalone CONFIGURATIONS heavy
        COMMAND ${with_server} mongod ${unittest} standalone)
    add_test(NAME mongo_old_server CONFIGURATIONS heavy
        COMMAND env -u SHEAF_TEST_MONGO_URI SHEAF_TEST_MONGO_VERSION=5.0.3
                ${with_server} mongod ${unittest} old_server)
    set_tests_properties(mongo_foreign mongo_standalone mongo_old_server PROPERTIES
        LABELS server
        SKIP_RETURN_CODE 77
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/foreign
        ENVIRONMENT SHEAF_TEST_BUILD=${PROJECT_BINARY_DIR})
endif()

file(GLOB sources CONFIGURE_DEPENDS cluster/*.cpp)
sheaf_add_test(mongo_cluster
    SOURCES ${sources}
    LIBRARIES ${libraries}
    DEPENDS sheaf_mongo
    LABELS server
    WRAPPER ${with_server} cluster)

set_tests_properties(mongo mongo_cluster PROPERTIES SKIP_RETURN_CODE 77)
