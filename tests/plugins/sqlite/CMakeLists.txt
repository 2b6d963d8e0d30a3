if(NOT SHEAF_PLUGIN_SQLITE)
    return()
endif()
include(${PROJECT_SOURCE_DIR}/cmake/Sqlite.cmake)

# Defines new_backend() for the shared suites.
add_library(sheaf_test_sqlite_backend OBJECT backend.cpp)
target_link_libraries(sheaf_test_sqlite_backend PUBLIC sheaf_test_support)
target_compile_definitions(sheaf_test_sqlite_backend PRIVATE
    SHEAF_SQLITE_PLUGIN="$<TARGET_FILE:sheaf_sqlite>")
add_dependencies(sheaf_test_sqlite_backend sheaf_sqlite)

add_library(sheaf_test_sqlite_file OBJECT file.cpp)
target_link_libraries(sheaf_test_sqlite_file PUBLIC sheaf_test_support SQLite3::SQLite3)
target_compile_definitions(sheaf_test_sqlite_file PRIVATE
    SHEAF_SQLITE_PLUGIN="$<TARGET_FILE:sheaf_sqlite>")
add_dependencies(sheaf_test_sqlite_file sheaf_sqlite)

set(sources bulks.cpp dotted.cpp failures.cpp format.cpp frozen.cpp linked.cpp mapped.cpp
    queries.cpp records.cpp runs.cpp writer.cpp)
if(UNIX)
    list(APPEND sources processes.cpp)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    list(APPEND sources looking.cpp)
endif()
sheaf_add_test(sqlite SOURCES ${sources}
    LIBRARIES sheaf_suite_model sheaf_test_process sheaf_test_sqlite_backend sheaf_test_sqlite_file
    DEPENDS sheaf_sqlite)
sheaf_add_test(sqlite_mapped SOURCES mapped_backend.cpp
    LIBRARIES sheaf_suite_model sheaf_test_sqlite_file
    DEPENDS sheaf_sqlite)
