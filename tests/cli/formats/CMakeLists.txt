if(NOT TARGET sheaf_test_cli_fixture)
    return()
endif()
find_package(ZLIB REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(cli_formats SOURCES ${sources}
    LIBRARIES sheaf_test_cli_fixture sheaf_cli_formats ZLIB::ZLIB)
