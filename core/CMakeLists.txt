find_package(Threads REQUIRED)
find_package(Boost 1.81 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(simdjson REQUIRED)
find_package(yaml-cpp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(sheaf_core STATIC ${sources})
add_library(sheaf::core ALIAS sheaf_core)
set_target_properties(sheaf_core PROPERTIES EXPORT_NAME core)

# All that an operation passes through is one translation unit, so that it can be inlined.
if(CMAKE_UNITY_BUILD OR NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
    set_target_properties(sheaf_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    foreach(source IN LISTS sources)
        file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR}/src ${source})
        if(name MATCHES "^(batch|dispatch|future|memory|ops)/|/(collection|item|engine|loop|ticks)\\.")
            set(group operations)
        elseif(name MATCHES "^(bulk|config|structures)/")
            set(group ${CMAKE_MATCH_1})
        else()
            set(group others)
        endif()
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
endif()

target_include_directories(sheaf_core
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    PRIVATE src)
target_compile_definitions(sheaf_core PRIVATE BOOST_DLL_USE_STD_FS)
if(SHEAF_SANITIZE)
    target_compile_definitions(sheaf_core PRIVATE SHEAF_NO_POOL)
endif()
set_source_files_properties(src/api/version.cpp PROPERTIES
    COMPILE_DEFINITIONS SHEAF_VERSION="${PROJECT_VERSION}")
set_source_files_properties(src/plugins/library.cpp PROPERTIES
    COMPILE_DEFINITIONS SHEAF_PLUGIN_DIR="${CMAKE_INSTALL_PREFIX}/${SHEAF_PLUGIN_FOLDER}")
target_link_libraries(sheaf_core
    PUBLIC sheaf::plugin_api Boost::headers Threads::Threads
    PRIVATE fmt::fmt simdjson::simdjson yaml-cpp ${CMAKE_DL_LIBS})
if(WIN32)
    # For Asio.
    target_link_libraries(sheaf_core PUBLIC ws2_32 mswsock)
endif()
if(NOT PROJECT_IS_TOP_LEVEL)
    # This puts the plugins on the run path of a parent's programs, until those are installed.
    file(MAKE_DIRECTORY ${SHEAF_PLUGIN_BUILD_DIR})
    target_link_directories(sheaf_core INTERFACE $<BUILD_INTERFACE:${SHEAF_PLUGIN_BUILD_DIR}>)
endif()
