find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(simdjson REQUIRED)
find_package(ZLIB REQUIRED)

# What reads and writes text. It uses the core's headers but none of its code, so that the fuzzers
# can build it alone.
file(GLOB format_sources CONFIGURE_DEPENDS formats/*.cpp text/*.cpp)
add_library(sheaf_cli_formats STATIC ${format_sources})
target_include_directories(sheaf_cli_formats PUBLIC . ${PROJECT_SOURCE_DIR}/core/include)
target_link_libraries(sheaf_cli_formats PUBLIC sheaf::plugin_api fmt::fmt
    PRIVATE simdjson::simdjson ZLIB::ZLIB)
target_compile_definitions(sheaf_cli_formats PRIVATE ZLIB_CONST)
if(NOT WIN32)
    find_package(Iconv REQUIRED)
    target_link_libraries(sheaf_cli_formats PRIVATE Iconv::Iconv)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${format_sources})
add_executable(sheaf_cli ${sources})
set_target_properties(sheaf_cli PROPERTIES OUTPUT_NAME sheaf)
target_link_libraries(sheaf_cli PRIVATE sheaf_cli_formats sheaf::core CLI11::CLI11)
if(MINGW)
    target_link_options(sheaf_cli PRIVATE -municode)
endif()
