# An overlay port, which builds the checkout that it is in.
cmake_path(SET SOURCE_PATH NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/../../..")

vcpkg_check_linkage(ONLY_STATIC_LIBRARY)
vcpkg_check_features(OUT_FEATURE_OPTIONS features
    FEATURES
        cli SHEAF_CLI
        sqlite SHEAF_PLUGIN_SQLITE
        rest SHEAF_PLUGIN_REST
        graphql SHEAF_PLUGIN_GRAPHQL
        mongo SHEAF_PLUGIN_MONGO)
# Plugins are reached through a C ABI, so a debug host uses the release ones. Only the core is built
# twice.
set(VCPKG_POLICY_MISMATCHED_NUMBER_OF_BINARIES enabled)
list(TRANSFORM features REPLACE "=ON$" "=OFF" OUTPUT_VARIABLE no_features)

vcpkg_cmake_configure(SOURCE_PATH "${SOURCE_PATH}"
    OPTIONS -DSHEAF_TESTS=OFF -DSHEAF_EXAMPLES=OFF
    OPTIONS_RELEASE ${features} -DCMAKE_INSTALL_BINDIR=tools/sheaf/bin
    OPTIONS_DEBUG ${no_features})
vcpkg_cmake_install()
vcpkg_cmake_config_fixup(CONFIG_PATH lib/cmake/sheaf)

# The pkg-config files must follow the CMake package to share/, and the debug ones must name the
# release plugins.
function(sheaf_redirect_pkgconfig folder root)
    foreach(name sheaf sheaf-plugin-api)
        set(file "${CURRENT_PACKAGES_DIR}/${folder}/pkgconfig/${name}.pc")
        file(READ "${file}" text)
        string(REPLACE [[${libdir}/cmake/sheaf]] "${root}/share/sheaf" text "${text}")
        string(REPLACE [[${prefix}/lib/sheaf]] "${root}/lib/sheaf" text "${text}")
        file(WRITE "${file}" "${text}")
    endforeach()
endfunction()
vcpkg_fixup_pkgconfig()
sheaf_redirect_pkgconfig(lib [[${prefix}]])
if(NOT VCPKG_BUILD_TYPE)
    sheaf_redirect_pkgconfig(debug/lib [[${prefix}/..]])
endif()

# The command looks for plugins in ../lib/sheaf from its own folder.
if("cli" IN_LIST FEATURES AND EXISTS "${CURRENT_PACKAGES_DIR}/lib/sheaf")
    file(COPY "${CURRENT_PACKAGES_DIR}/lib/sheaf"
        DESTINATION "${CURRENT_PACKAGES_DIR}/tools/sheaf/lib")
endif()

file(REMOVE_RECURSE "${CURRENT_PACKAGES_DIR}/debug/include" "${CURRENT_PACKAGES_DIR}/debug/share")
file(INSTALL "${CMAKE_CURRENT_LIST_DIR}/usage" DESTINATION "${CURRENT_PACKAGES_DIR}/share/${PORT}")
vcpkg_install_copyright(FILE_LIST "${SOURCE_PATH}/LICENSE" "${SOURCE_PATH}/NOTICE")
