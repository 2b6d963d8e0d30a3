find_package(Threads REQUIRED)
# 7.80 brought the callback with which a write is kept from being sent twice.
find_package(CURL 7.80 REQUIRED)

add_library(sheaf_http STATIC
    auth.cpp client.cpp endpoint.cpp exchange.cpp goaway.cpp job.cpp libcurl.cpp message.cpp
    multi.cpp options.cpp pacer.cpp resolver.cpp retry.cpp scheduler.cpp secrets.cpp token.cpp
    transfer.cpp transport.cpp url.cpp)
target_include_directories(sheaf_http PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(sheaf_http
    PUBLIC sheaf::plugin_api sheaf_items
    PRIVATE sheaf_fork CURL::libcurl Threads::Threads)
# In a unity build GCC takes each source for a header, and warns of file-local types in members and
# in coroutine frames.
target_compile_options(sheaf_http PUBLIC $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
