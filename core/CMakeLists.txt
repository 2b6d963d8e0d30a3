find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(yaml-cpp REQUIRED)
set(fmt fmt::fmt)
if(TARGET fmt::fmt-header-only)
    set(fmt fmt::fmt-header-only)
endif()
# Its name has a namespace from 0.8.
set(yaml_cpp yaml-cpp)
if(TARGET yaml-cpp::yaml-cpp)
    set(yaml_cpp yaml-cpp::yaml-cpp)
endif()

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
    # Only fmt's headers are used; see src/text/format.hpp.
    target_include_directories(${target} SYSTEM
        PRIVATE $<TARGET_PROPERTY:${fmt},INTERFACE_INCLUDE_DIRECTORIES>)
    target_link_libraries(${target}
        PUBLIC sheaf::plugin_api Threads::Threads
        PRIVATE ${CMAKE_DL_LIBS})
    if(WIN32)
        target_compile_definitions(${target} PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN)
        # For a host that includes <sheaf/asio.hpp>.
        target_link_libraries(${target} PUBLIC ws2_32 mswsock)
    endif()
    if(CMAKE_UNITY_BUILD OR NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
        set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    endif()
endforeach()
# The installed package links the yaml-cpp that the host finds.
target_link_libraries(sheaf_core PRIVATE $<BUILD_INTERFACE:${yaml_cpp}>)

# The core has no Boost. If there is one, <sheaf/asio.hpp> finds it. The search leaves nothing in the
# cache that would decide a parent project's own.
if(NOT TARGET Boost::headers)
    set(known_boost "$CACHE{Boost_DIR}")
    find_package(Boost CONFIG QUIET)
    if(NOT known_boost AND NOT PROJECT_IS_TOP_LEVEL)
        unset(Boost_DIR CACHE)
    endif()
endif()
if(TARGET Boost::headers)
    target_link_libraries(sheaf_core INTERFACE $<BUILD_INTERFACE:Boost::headers>)
endif()
# The kernel has no public API of its own, so whoever links it alone uses its headers.
target_include_directories(sheaf_kernel INTERFACE src)
if(SHEAF_SANITIZE)
    target_compile_definitions(sheaf_kernel PUBLIC SHEAF_NO_POOL)
    target_compile_definitions(sheaf_core PRIVATE SHEAF_NO_POOL)
endif()

# All of the kernel that an operation passes through is one unit, so that it can be inlined.
foreach(source IN LISTS kernel_sources sources)
    if(source MATCHES "^src/(batch|dispatch|memory|ops|plugin_host|runtime)/"
       AND NOT source MATCHES "/(host_hooks|library|shared_library|thread_driver)\\.")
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
