if(NOT SHEAF_PLUGIN_SQLITE)
    return()
endif()
find_package(SQLite3 REQUIRED)

# Defines new_backend() for the shared suites.
add_library(sheaf_test_sqlite_backend OBJECT backend.cpp)
target_link_libraries(sheaf_test_sqlite_backend PUBLIC sheaf_test_support)
target_compile_definitions(sheaf_test_sqlite_backend PRIVATE
    SHEAF_SQLITE_PLUGIN="$<TARGET_FILE:sheaf_sqlite>")
add_dependencies(sheaf_test_sqlite_backend sheaf_sqlite)
