set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${SHEAF_PLUGIN_BUILD_DIR})

# Builds every shipped plugin that is switched on.
add_custom_target(sheaf_plugins)

add_subdirectory(common)
foreach(name sqlite rest graphql mongo)
    string(TOUPPER ${name} option)
    if(SHEAF_PLUGIN_${option} AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name}/CMakeLists.txt)
        add_subdirectory(${name})
        add_dependencies(sheaf_plugins sheaf_${name})
    endif()
endforeach()
