# Defines SQLite3::SQLite3. Older versions of CMake know only the name that newer ones deprecate.
# SQLite 3.37 brought sqlite3_changes64 and SQLITE_OPEN_EXRESCODE.
find_package(SQLite3 3.37 REQUIRED)
if(NOT TARGET SQLite3::SQLite3)
    add_library(SQLite3::SQLite3 INTERFACE IMPORTED)
    target_link_libraries(SQLite3::SQLite3 INTERFACE SQLite::SQLite3)
endif()
