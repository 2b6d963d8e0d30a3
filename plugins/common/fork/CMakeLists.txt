find_package(Threads REQUIRED)

add_library(sheaf_fork STATIC fork_delay.cpp)
target_include_directories(sheaf_fork PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(sheaf_fork PRIVATE Threads::Threads)
