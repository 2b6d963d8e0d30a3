if(NOT (LINUX AND SHEAF_INSTALL AND SHEAF_CLI AND SHEAF_PLUGIN_SQLITE) OR SHEAF_SANITIZE)
    return()
endif()

foreach(language cpp c rust)
    add_test(NAME plugin_example_${language}
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/try ${language} ${PROJECT_BINARY_DIR})
    set_tests_properties(plugin_example_${language} PROPERTIES
        LABELS slow
        ENVIRONMENT "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER}")
endforeach()
