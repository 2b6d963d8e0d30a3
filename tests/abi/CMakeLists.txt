# Not through sheaf_add_plugin, which would let it see today's headers.
add_library(sheaf_abi1_plugin MODULE abi1_plugin.c)

sheaf_add_test(abi SOURCES layout.cpp old_plugin.cpp DEPENDS sheaf_abi1_plugin)
target_compile_definitions(test_abi PRIVATE SHEAF_ABI1_PLUGIN="$<TARGET_FILE:sheaf_abi1_plugin>")
# The frozen header must come before today's.
set_target_properties(test_abi PROPERTIES UNITY_BUILD OFF)

if(LINUX)
    foreach(name sqlite rest graphql mongo)
        if(TARGET sheaf_${name})
            add_test(NAME exports_${name}
                COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/exports_one_symbol $<TARGET_FILE:sheaf_${name}>)
        endif()
    endforeach()
endif()
