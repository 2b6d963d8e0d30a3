cmake_minimum_required(VERSION 3.25)
project(owner C)

find_package(sheaf 1.0 REQUIRED COMPONENTS plugin_api)
sheaf_add_plugin(owner ../../core/plugin_host/plugins/owner.c)
install(TARGETS owner DESTINATION ${sheaf_PLUGIN_DIR})
