# A parent project around the tutorial, which fetches Sheaf. ../fetched copies the sources here.
cmake_minimum_required(VERSION 3.25)
project(app C CXX)
# This makes CMAKE_INSTALL_DOCDIR the parent's folder, which Sheaf must leave alone.
include(GNUInstallDirs)

set(SHEAF_CLI OFF)
set(SHEAF_PLUGIN_REST OFF)
set(SHEAF_PLUGIN_GRAPHQL OFF)
set(SHEAF_PLUGIN_MONGO OFF)
add_subdirectory(tutorial)
install(TARGETS shop)

sheaf_add_plugin(owner plugins/owner.c)
