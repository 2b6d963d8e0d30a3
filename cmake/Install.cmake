# What `cmake --install` and CPack deliver. The tree holds no absolute path, so it can be moved.

# Inside a parent project, CMAKE_INSTALL_DOCDIR may be the parent's folder.
if(PROJECT_IS_TOP_LEVEL)
    set(doc_folder ${CMAKE_INSTALL_DOCDIR})
else()
    set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/sheaf)
endif()
set(config_folder ${CMAKE_INSTALL_DATADIR}/sheaf)

# Each component may be shipped without the others, so each has the licence.
function(sheaf_install_licence component)
    install(FILES LICENSE NOTICE DESTINATION ${doc_folder} COMPONENT ${component})
endfunction()

# A parent project needs the plugins at run time, even if it wants nothing else of Sheaf's.
sheaf_install_licence(runtime)
foreach(name sqlite rest graphql mongo)
    if(TARGET sheaf_${name})
        install(TARGETS sheaf_${name} DESTINATION ${SHEAF_PLUGIN_FOLDER} COMPONENT runtime)
    endif()
endforeach()
if(MINGW)
    find_file(SHEAF_MINGW_NOTICE NAMES copyright PATHS /usr/share/doc/mingw-w64-common
        NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH DOC "The notices of the MinGW-w64 runtime")
    if(SHEAF_MINGW_NOTICE)
        install(FILES ${SHEAF_MINGW_NOTICE} DESTINATION ${doc_folder} RENAME NOTICE.mingw-w64
            COMPONENT runtime)
    else()
        message(WARNING "The binaries will hold the MinGW-w64 runtime. To install its notices "
            "with them, set SHEAF_MINGW_NOTICE to the file that has them.")
    endif()
endif()
if(NOT SHEAF_INSTALL)
    return()
endif()

if(TARGET sheaf_cli)
    install(TARGETS sheaf_cli COMPONENT runtime)
endif()
install(DIRECTORY config/ DESTINATION ${config_folder} COMPONENT runtime
    FILES_MATCHING PATTERN *.yaml PATTERN *.json)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sheaf)
set(generated ${PROJECT_BINARY_DIR}/package)

# For the pkg-config files, which find the prefix from their own place.
set(pc_folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${pc_folder} OUTPUT_VARIABLE pc_prefix)
foreach(folder LIBDIR INCLUDEDIR)
    cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_${folder} BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE pc_${folder})
endforeach()
if(WIN32)
    set(pc_system_libraries "-lws2_32 -lmswsock")
else()
    set(pc_system_libraries "-ldl -Wl,-rpath,\${plugindir}")
endif()

# Two exports, so that a plugin's build needs none of the core's libraries.
function(sheaf_install_library part component pc_name)
    sheaf_install_licence(${component})
    install(TARGETS sheaf_${part} EXPORT sheaf_${part} COMPONENT ${component}
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(EXPORT sheaf_${part} NAMESPACE sheaf:: DESTINATION ${package_folder}
        COMPONENT ${component})
    install(DIRECTORY ${part}/include/ TYPE INCLUDE COMPONENT ${component})
    configure_file(cmake/package/${pc_name}.pc.in ${generated}/${pc_name}.pc @ONLY)
    install(FILES ${generated}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT ${component})
endfunction()
sheaf_install_library(plugin_api sdk sheaf-plugin-api)
sheaf_install_library(core core sheaf)

include(CMakePackageConfigHelpers)
configure_package_config_file(cmake/package/sheafConfig.cmake.in ${generated}/sheafConfig.cmake
    INSTALL_DESTINATION ${package_folder}
    PATH_VARS SHEAF_PLUGIN_FOLDER)
write_basic_package_version_file(${generated}/sheafConfigVersion.cmake
    COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/sheafConfig.cmake ${generated}/sheafConfigVersion.cmake
              cmake/SheafAddPlugin.cmake cmake/plugin_exports.map
    DESTINATION ${package_folder} COMPONENT sdk)

# The pages come last, since their links depend on what else has been installed.
install(FILES README.md DESTINATION ${doc_folder} COMPONENT runtime)
install(DIRECTORY docs examples DESTINATION ${doc_folder} USE_SOURCE_PERMISSIONS COMPONENT runtime
    PATTERN build EXCLUDE PATTERN target EXCLUDE PATTERN *.db* EXCLUDE)
configure_file(cmake/RedirectLinks.cmake.in ${generated}/RedirectLinks.cmake @ONLY)
install(SCRIPT ${generated}/RedirectLinks.cmake COMPONENT runtime)

if(PROJECT_IS_TOP_LEVEL AND LINUX)
    include(packaging/debian/Package.cmake)
endif()
