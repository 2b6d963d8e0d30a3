# The only file here that may be edited: it ties the frozen files to today's build.
find_package(Boost REQUIRED CONFIG)
find_package(nlohmann_json REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

sheaf_add_plugin(sheaf_frozen_plugin NAME release1 sdk/plugin.cpp)
set_target_properties(sheaf_frozen_plugin PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# Not sheaf_add_test, which would link tests/support and put it on the include path.
add_library(sheaf_frozen_main STATIC main.cpp)
target_link_libraries(sheaf_frozen_main PUBLIC sheaf::core doctest::doctest)
target_compile_definitions(sheaf_frozen_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS INTERFACE
    FROZEN_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}"
    FROZEN_BUNDLED_PLUGINS="${SHEAF_PLUGIN_BUILD_DIR}"
    FROZEN_SDK_PLUGIN="$<TARGET_FILE:sheaf_frozen_plugin>")

function(sheaf_add_frozen_program name)
    add_executable(test_${name} ${ARGN})
    target_link_libraries(test_${name} PRIVATE sheaf_frozen_main)
    add_dependencies(test_${name} sheaf_frozen_plugin)
endfunction()

sheaf_add_frozen_program(frozen_api host/values.cpp configs/core.cpp sdk/plugin_host.cpp)
add_test(NAME frozen_api COMMAND test_frozen_api)
if(SHEAF_PLUGIN_SQLITE)
    include(${PROJECT_SOURCE_DIR}/cmake/Sqlite.cmake)
    target_sources(test_frozen_api PRIVATE host/adapters.cpp host/bulks.cpp host/records.cpp
        host/signatures.cpp host/store.cpp host/structures.cpp formats/effects.cpp)
    target_link_libraries(test_frozen_api PRIVATE
        Boost::headers nlohmann_json::nlohmann_json SQLite3::SQLite3)
    add_dependencies(test_frozen_api sheaf_sqlite)
endif()

if(SHEAF_PLUGIN_MONGO AND UNIX)
    include(${PROJECT_SOURCE_DIR}/cmake/Mongoc.cmake)
    sheaf_add_frozen_program(frozen_mongo formats/mongo.cpp)
    target_link_libraries(test_frozen_mongo PRIVATE sheaf_mongoc)
    add_dependencies(test_frozen_mongo sheaf_mongo)
    add_test(NAME frozen_mongo
        COMMAND ${PROJECT_SOURCE_DIR}/tests/plugins/mongo/with-server mongod
                $<TARGET_FILE:test_frozen_mongo>)
    set_tests_properties(frozen_mongo PROPERTIES LABELS server SKIP_RETURN_CODE 77)
endif()

# Python runs on the machine that builds, so it cannot start a cross-built command.
if(NOT SHEAF_CLI OR CMAKE_CROSSCOMPILING)
    return()
endif()

function(sheaf_add_frozen_script name script)
    add_test(NAME ${name}
        COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/cli/${script} ${ARGN})
    set_property(TEST ${name} PROPERTY ENVIRONMENT
        FROZEN_PROGRAM=$<TARGET_FILE:sheaf_cli>
        FROZEN_SDK_PLUGIN=$<TARGET_FILE:sheaf_frozen_plugin>
        SHEAF_PLUGIN_PATH=${SHEAF_PLUGIN_BUILD_DIR})
endfunction()

if(SHEAF_PLUGIN_SQLITE)
    sheaf_add_frozen_script(frozen_commands commands.py)
    sheaf_add_frozen_script(frozen_transfers transfers.py)
endif()
foreach(plugin sqlite rest graphql mongo)
    if(TARGET sheaf_${plugin})
        sheaf_add_frozen_script(frozen_config_${plugin} configs.py Configs.test_${plugin})
    endif()
endforeach()
