include(${PROJECT_SOURCE_DIR}/cmake/Sqlite.cmake)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_plugin(sheaf_sqlite NAME sqlite ${sources})
target_include_directories(sheaf_sqlite PRIVATE .)
target_compile_definitions(sheaf_sqlite PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_sqlite PRIVATE SQLite3::SQLite3 Threads::Threads)

# For documents: the vector kernels, and the folding of case and accents.
find_package(hwy 1.0.3 REQUIRED CONFIG)
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
target_include_directories(sheaf_sqlite SYSTEM PRIVATE ${UTF8PROC_INCLUDE_DIR})
target_link_libraries(sheaf_sqlite PRIVATE hwy::hwy ${UTF8PROC_LIBRARY})
if(UTF8PROC_LIBRARY MATCHES "\\.a$" AND NOT UTF8PROC_LIBRARY MATCHES "\\.dll\\.a$")
    target_compile_definitions(sheaf_sqlite PRIVATE UTF8PROC_STATIC)
endif()
