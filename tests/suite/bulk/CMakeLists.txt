# For backends with transactions, sessions and no fixed schema.
add_library(sheaf_suite_bulk OBJECT durable.cpp sessions.cpp shop.cpp writes.cpp)
target_link_libraries(sheaf_suite_bulk PUBLIC sheaf_test_support)
