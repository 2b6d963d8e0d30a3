if(NOT SHEAF_PLUGIN_SQLITE)
    return()
endif()

sheaf_add_test(sqlite_bulk SOURCES limits.cpp
    LIBRARIES sheaf_suite_bulk sheaf_test_sqlite_backend DEPENDS sheaf_sqlite)

if(UNIX)
    add_executable(bulk_worker worker.cpp)
    target_link_libraries(bulk_worker PRIVATE sheaf::core)
    sheaf_add_test(sqlite_bulk_processes SOURCES processes.cpp
        LIBRARIES sheaf_test_process sheaf_test_sqlite_backend
        DEPENDS bulk_worker sheaf_sqlite LABELS slow)
    target_compile_definitions(test_sqlite_bulk_processes PRIVATE
        SHEAF_BULK_WORKER="$<TARGET_FILE:bulk_worker>")
endif()
