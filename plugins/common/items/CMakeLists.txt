add_library(sheaf_items STATIC items.cpp matching.cpp)
target_include_directories(sheaf_items PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(sheaf_items PUBLIC sheaf::plugin_api)
