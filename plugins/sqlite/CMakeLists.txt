# 3.37 brought sqlite3_changes64 and SQLITE_OPEN_EXRESCODE.
find_package(SQLite3 3.37 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_plugin(sheaf_sqlite NAME sqlite ${sources})
target_include_directories(sheaf_sqlite PRIVATE . ..)
target_compile_definitions(sheaf_sqlite PRIVATE SHEAF_VERSION="${PROJECT_VERSION}")
target_link_libraries(sheaf_sqlite PRIVATE SQLite::SQLite3 Threads::Threads)
