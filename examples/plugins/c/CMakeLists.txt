cmake_minimum_required(VERSION 3.25)
project(tenant LANGUAGES C)

find_package(sheaf 1 REQUIRED COMPONENTS plugin_api)
sheaf_add_plugin(tenant tenant.c)
target_compile_features(tenant PRIVATE c_std_11)
