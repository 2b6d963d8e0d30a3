if(NOT SHEAF_PLUGIN_SQLITE OR NOT SHEAF_CLI)
    return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(sqlite_tables SOURCES ${sources}
    LIBRARIES sheaf_test_cli_fixture sheaf_test_sqlite_file)

if(UNIX)
    add_test(NAME sqlite_django
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/django/run $<TARGET_FILE:sheaf_cli>)
    set_tests_properties(sqlite_django PROPERTIES LABELS server)
endif()
