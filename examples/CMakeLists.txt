# Each folder is one example. The tutorial and those under plugins/ are projects of their own, which
# build against an installed Sheaf.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    cmake_path(GET folder FILENAME name)
    if(NOT name MATCHES "^(plugins|tutorial)$")
        add_subdirectory(${folder})
    endif()
endforeach()

# Never built here. It puts their sources in the compile commands, for editors and clang-tidy.
add_library(example_projects OBJECT EXCLUDE_FROM_ALL tutorial/main.cpp plugins/cpp/memory.cpp)
target_link_libraries(example_projects PRIVATE sheaf::core)
