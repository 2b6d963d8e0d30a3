# What `cmake --install` and CPack deliver. The tree holds no absolute path, so it can be moved.

# A parent project needs the plugins at run time, even if it wants nothing else of Sheaf's.
foreach(name sqlite rest graphql mongo)
    if(TARGET sheaf_${name})
        install(TARGETS sheaf_${name} DESTINATION ${SHEAF_PLUGIN_FOLDER} COMPONENT runtime)
    endif()
endforeach()
if(NOT SHEAF_INSTALL)
    return()
endif()

if(TARGET sheaf_cli)
    install(TARGETS sheaf_cli COMPONENT runtime)
endif()
install(DIRECTORY config/ DESTINATION ${CMAKE_INSTALL_DATADIR}/sheaf COMPONENT runtime
    FILES_MATCHING PATTERN *.yaml PATTERN *.json)
install(DIRECTORY docs/ TYPE DOC COMPONENT runtime)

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

if(PROJECT_IS_TOP_LEVEL AND LINUX)
    set(CPACK_GENERATOR DEB)
    set(CPACK_SOURCE_GENERATOR "")
    set(CPACK_PACKAGE_VENDOR Sheaf)
    set(CPACK_PACKAGE_CONTACT "The Sheaf project" CACHE STRING "The package's maintainer")
    string(CONCAT CPACK_PACKAGE_DESCRIPTION
        "The sheaf command, its backend plugins, the C++ library for hosts,\n"
        "and the SDK for plugins.")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION database)
    # The binaries tell what they need. The static core cannot, so its needs are listed.
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_DEPENDS
        "libboost1.81-dev | libboost-dev (>= 1.81), libfmt-dev, libsimdjson-dev, libyaml-cpp-dev")
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS nlohmann-json3-dev)
    include(CPack)
endif()
