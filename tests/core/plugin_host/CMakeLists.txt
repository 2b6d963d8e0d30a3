set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/tiny)

sheaf_add_test(plugin_host SOURCES defects.cpp results.cpp search.cpp sharing.cpp)

file(GLOB sources CONFIGURE_DEPENDS plugins/*.c)
if(NOT LINUX)
    # Only ELF lets a library leave a symbol undefined.
    list(FILTER sources EXCLUDE REGEX "missing_symbol.c$")
endif()
foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    sheaf_add_plugin(tiny_${name} NAME ${name} ${source})
    add_dependencies(test_plugin_host tiny_${name})
endforeach()

# These two defects need a plugin that is linked without the usual flags.
set_target_properties(tiny_no_entry PROPERTIES LINK_OPTIONS "")
if(LINUX)
    set_target_properties(tiny_missing_symbol PROPERTIES LINK_OPTIONS "")
endif()
