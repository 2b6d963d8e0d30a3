cmake_minimum_required(VERSION 3.25)
project(memory LANGUAGES CXX)

find_package(sheaf 1 REQUIRED COMPONENTS plugin_api)
sheaf_add_plugin(memory memory.cpp)
