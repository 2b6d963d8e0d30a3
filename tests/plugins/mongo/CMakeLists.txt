if(NOT SHEAF_PLUGIN_MONGO OR NOT UNIX)
    return()
endif()
find_package(mongoc-1.0 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp frame/*.cpp)
set(needed sheaf_mongo)
if(SHEAF_CLI AND SHEAF_PLUGIN_SQLITE)
    list(APPEND needed sheaf_cli sheaf_sqlite)
else()
    list(FILTER sources EXCLUDE REGEX "/command_line.cpp$")
endif()

sheaf_add_test(mongo
    SOURCES ${sources}
    LIBRARIES mongo::mongoc_shared sheaf_suite_bulk sheaf_suite_model sheaf_suite_structures
    DEPENDS ${needed}
    LABELS server
    WRAPPER ${CMAKE_CURRENT_SOURCE_DIR}/with-server)
