if(NOT (LINUX AND SHEAF_INSTALL AND SHEAF_CLI AND SHEAF_PLUGIN_SQLITE) OR SHEAF_SANITIZE)
    return()
endif()

set(compilers CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER}
    CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER})
foreach(way installed deb fetched)
    add_test(NAME packaging_${way}
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(packaging_${way} PROPERTIES
        LABELS slow
        ENVIRONMENT "${compilers}")
endforeach()
