# sheaf_add_plugin(<target> [NAME <name>] <source>...)
#
# Builds a plugin that exports sheaf_plugin_entry and nothing else. Its file is sheaf_<name>.so or
# sheaf_<name>.dll, which `library: <name>` finds. The name defaults to the target's.
function(sheaf_add_plugin target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "NAME" "")
    if(NOT arg_NAME)
        set(arg_NAME ${target})
    endif()

    add_library(${target} MODULE ${arg_UNPARSED_ARGUMENTS})
    target_link_libraries(${target} PRIVATE sheaf::plugin_api)
    # Without this, Asio's headers force their symbols visible.
    target_compile_definitions(${target} PRIVATE BOOST_ASIO_DISABLE_VISIBILITY)
    set_target_properties(${target} PROPERTIES
        PREFIX ""
        OUTPUT_NAME sheaf_${arg_NAME}
        C_VISIBILITY_PRESET hidden
        CXX_VISIBILITY_PRESET hidden
        VISIBILITY_INLINES_HIDDEN ON)

    if(UNIX AND NOT APPLE)
        set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/plugin_exports.map)
        target_link_options(${target} PRIVATE LINKER:--version-script=${exports} LINKER:-z,defs)
        set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${exports})
    endif()
endfunction()
