# Each folder is one example. Those under plugins/ are projects of their own, which build against
# an installed SDK.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    cmake_path(GET folder FILENAME name)
    if(NOT name STREQUAL "plugins")
        add_subdirectory(${folder})
    endif()
endforeach()
