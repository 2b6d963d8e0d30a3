find_package(Threads REQUIRED)
find_package(Boost 1.81 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(simdjson REQUIRED)
find_package(yaml-cpp REQUIRED)

# The kernel: the batcher, the dispatcher, the plugin host, the bulk runner, and what they need.
# docs/architecture.md describes the folders.
set(kernel_folders memory text json future observe ops runtime batch plugin_host dispatch bulk)
list(JOIN kernel_folders | in_kernel)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} src/*/*.cpp)
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "^src/(${in_kernel})/")
list(FILTER sources EXCLUDE REGEX "^src/(${in_kernel})/")

# It is not installed. Its objects go into sheaf::core, so that hosts link one library.
add_library(sheaf_kernel OBJECT ${kernel_sources})
add_library(sheaf::kernel ALIAS sheaf_kernel)
add_library(sheaf_core STATIC ${sources} $<TARGET_OBJECTS:sheaf_kernel>)
add_library(sheaf::core ALIAS sheaf_core)
set_target_properties(sheaf_core PROPERTIES EXPORT_NAME core)

foreach(target sheaf_kernel sheaf_core)
    target_include_directories(${target}
        PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
        PRIVATE src)
    target_compile_definitions(${target} PRIVATE BOOST_DLL_USE_STD_FS)
    target_link_libraries(${target}
        PUBLIC sheaf::plugin_api Boost::headers Threads::Threads
        PRIVATE fmt::fmt simdjson::simdjson ${CMAKE_DL_LIBS})
    if(WIN32)
        # For Asio.
        target_link_libraries(${target} PUBLIC ws2_32 mswsock)
    endif()
    if(CMAKE_UNITY_BUILD OR NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
        set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    endif()
endforeach()
target_link_libraries(sheaf_core PRIVATE yaml-cpp)
# The kernel has no public API of its own, so whoever links it alone uses its headers.
target_include_directories(sheaf_kernel INTERFACE src)
if(SHEAF_SANITIZE)
    target_compile_definitions(sheaf_kernel PUBLIC SHEAF_NO_POOL)
    target_compile_definitions(sheaf_core PRIVATE SHEAF_NO_POOL)
endif()

# All of the kernel that an operation passes through is one unit, so that it can be inlined.
foreach(source IN LISTS kernel_sources sources)
    if(source MATCHES "^src/(batch|dispatch|memory|ops|plugin_host|runtime)/"
       AND NOT source MATCHES "/(asio_driver|library)\\.")
        set(group operations)
    elseif(source MATCHES "^src/(bulk|config|structures)/")
        set(group ${CMAKE_MATCH_1})
    else()
        set(group others)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

target_compile_definitions(sheaf_core PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
set_source_files_properties(src/config/plugin_search.cpp PROPERTIES
    COMPILE_DEFINITIONS SHEAF_PLUGIN_DIR="${CMAKE_INSTALL_PREFIX}/${SHEAF_PLUGIN_FOLDER}")
if(NOT PROJECT_IS_TOP_LEVEL)
    # This puts the plugins on the run path of a parent's programs, until those are installed.
    file(MAKE_DIRECTORY ${SHEAF_PLUGIN_BUILD_DIR})
    target_link_directories(sheaf_core INTERFACE $<BUILD_INTERFACE:${SHEAF_PLUGIN_BUILD_DIR}>)
endif()
