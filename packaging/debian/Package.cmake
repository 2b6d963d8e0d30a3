# The Debian package that `cpack` makes of the installed tree.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_VENDOR Sheaf)
set(CPACK_PACKAGE_CONTACT "The Sheaf project" CACHE STRING "The package's maintainer")
string(CONCAT CPACK_PACKAGE_DESCRIPTION
    "The sheaf command, its backend plugins, the C++ library for hosts,\n"
    "and the SDK for plugins.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/copyright DESTINATION share/doc/sheaf
    COMPONENT debian EXCLUDE_FROM_ALL)
set(CPACK_INSTALL_CMAKE_PROJECTS
    ${PROJECT_BINARY_DIR} sheaf ALL /
    ${PROJECT_BINARY_DIR} sheaf debian /)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
# The binaries tell what they need. The static core cannot, so its needs are listed.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libyaml-cpp-dev)
# For hosts that include <sheaf/asio.hpp> or <sheaf/nlohmann.hpp>.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libboost1.81-dev | libboost-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS nlohmann-json3-dev)
include(CPack)
