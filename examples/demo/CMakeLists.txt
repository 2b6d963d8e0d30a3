if(NOT SHEAF_PLUGIN_SQLITE)
    return()
endif()
find_package(fmt REQUIRED)

add_executable(sheaf_demo demo.cpp)
target_link_libraries(sheaf_demo PRIVATE sheaf::core fmt::fmt)
add_dependencies(sheaf_demo sheaf_sqlite)
