include(${PROJECT_SOURCE_DIR}/cmake/Mongoc.cmake)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_plugin(sheaf_mongo NAME mongo ${sources})
target_include_directories(sheaf_mongo PRIVATE .)
target_compile_definitions(sheaf_mongo PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_mongo PRIVATE sheaf_fork sheaf_mongoc Threads::Threads)
