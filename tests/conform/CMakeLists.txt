if(NOT (UNIX AND TARGET sheaf_test_cli_fixture))
    return()
endif()

sheaf_add_plugin(sheaf_conform_tampered NAME tampered tampered_plugin.cpp)
target_compile_definitions(sheaf_conform_tampered PRIVATE
    SHEAF_SQLITE_PLUGIN="$<TARGET_FILE:sheaf_sqlite>")
target_link_libraries(sheaf_conform_tampered PRIVATE ${CMAKE_DL_LIBS})

sheaf_add_test(conform SOURCES conform.cpp LIBRARIES sheaf_test_cli_fixture
    DEPENDS sheaf_conform_tampered)
target_compile_definitions(test_conform PRIVATE
    SHEAF_TAMPERED_PLUGIN="$<TARGET_FILE:sheaf_conform_tampered>")
