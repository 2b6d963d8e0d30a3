# The dialects are data. They are built in, so that the plugin needs no file beside it.
file(GLOB dialects CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/config/dialects/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${dialects})
set(presets "")
foreach(file IN LISTS dialects)
    cmake_path(GET file STEM name)
    file(READ ${file} preset)
    string(APPEND presets "Dialect{\"${name}\", R\"json(${preset})json\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/dialects.inc CONTENT "@presets@" @ONLY)

# What does no I/O, and is tested without a server.
add_library(sheaf_rest_wire STATIC
    options/dialects.cpp options/routes.cpp options/schema.cpp
    wire/batch_format.cpp wire/envelope.cpp wire/filter.cpp wire/keys.cpp
    wire/paging.cpp wire/rows.cpp wire/top_rows.cpp)
set_target_properties(sheaf_rest_wire PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(sheaf_rest_wire
    PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}
    PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(sheaf_rest_wire PUBLIC sheaf_http)

sheaf_add_plugin(sheaf_rest NAME rest
    lists.cpp plugin.cpp probe.cpp resource.cpp webhook.cpp
    read/by_path.cpp read/cursor.cpp read/list_rows.cpp read/lookup.cpp read/narrowing.cpp
    read/pager.cpp read/query.cpp read/sample.cpp read/selection.cpp read/sorted.cpp
    write/batch.cpp write/bulk.cpp write/change_lists.cpp write/create_lists.cpp
    write/evidence.cpp write/list_reply.cpp write/locate.cpp write/mutate.cpp write/preview.cpp
    write/single.cpp write/upsert.cpp)
target_compile_definitions(sheaf_rest PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_rest PRIVATE sheaf_rest_wire)
