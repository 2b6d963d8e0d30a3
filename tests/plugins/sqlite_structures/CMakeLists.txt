if(NOT SHEAF_PLUGIN_SQLITE)
    return()
endif()

set(sources accuracy.cpp refusals.cpp scripts.cpp transactions.cpp upkeep.cpp)
if(UNIX)
    list(APPEND sources processes.cpp)
endif()
sheaf_add_test(sqlite_structures SOURCES ${sources}
    LIBRARIES sheaf_suite_structures sheaf_test_process sheaf_test_sqlite_backend
        sheaf_test_sqlite_file
    DEPENDS sheaf_sqlite)

find_file(SHEAF_LANGUAGE_NAMES iso_639-3.json PATH_SUFFIXES share/iso-codes/json
    PATHS /usr NO_CMAKE_FIND_ROOT_PATH REQUIRED)
sheaf_add_test(sqlite_structures_at_scale SOURCES scale.cpp LABELS slow
    LIBRARIES sheaf_test_sqlite_file
    DEPENDS sheaf_sqlite)
target_compile_definitions(test_sqlite_structures_at_scale PRIVATE
    SHEAF_LANGUAGE_NAMES="${SHEAF_LANGUAGE_NAMES}")
