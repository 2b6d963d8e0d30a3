# The cross-build for Windows has no RapidCheck.
if(NOT SHEAF_PLUGIN_SQLITE OR CMAKE_CROSSCOMPILING)
    return()
endif()

sheaf_add_test(sqlite_linked SOURCES call_order.cpp schema.cpp
    LIBRARIES sheaf_suite_linked sheaf_test_sqlite_file
    DEPENDS sheaf_sqlite)
