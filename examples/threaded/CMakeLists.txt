add_executable(example_threaded main.cpp)
target_link_libraries(example_threaded PRIVATE sheaf::core)
