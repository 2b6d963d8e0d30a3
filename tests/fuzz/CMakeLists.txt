option(SHEAF_FUZZ "Link the fuzz targets with libFuzzer, as scripts/fuzz does" OFF)

if(NOT SHEAF_FUZZ)
    add_library(sheaf_fuzz_replay OBJECT replay.cpp)
endif()

# sheaf_add_fuzzer(<name> [SOURCES <file>... [FROM <target>]] [INCLUDES <folder>...]
#                  [LIBRARIES <target>...])
#
# Builds <name>.cpp, which defines LLVMFuzzerTestOneInput, into the program fuzz_<name>. Its seeds
# are in corpus/<name>, and an ordinary build replays them as the test fuzz_<name>.
#
# SOURCES are the product's files under test, so that a fuzzing build compiles no more than those.
# An ordinary build links FROM instead, the library that already holds them.
function(sheaf_add_fuzzer name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "FROM" "SOURCES;INCLUDES;LIBRARIES")
    set(target fuzz_${name})
    set(corpus ${CMAKE_CURRENT_SOURCE_DIR}/corpus/${name})
    add_executable(${target} ${name}.cpp)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests ${arg_INCLUDES})
    target_link_libraries(${target} PRIVATE sheaf::plugin_api ${arg_LIBRARIES})

    if(arg_FROM AND NOT SHEAF_FUZZ)
        target_link_libraries(${target} PRIVATE ${arg_FROM})
    else()
        target_sources(${target} PRIVATE ${arg_SOURCES})
    endif()
    if(SHEAF_FUZZ)
        target_compile_options(${target} PRIVATE -O1)
        target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    else()
        target_link_libraries(${target} PRIVATE sheaf_fuzz_replay)
        add_test(NAME ${target} COMMAND ${target} ${corpus})
    endif()
endfunction()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
endforeach()
