if(NOT TARGET sheaf_http)
    return()
endif()
find_package(CURL REQUIRED)

sheaf_add_test(http SOURCES auth.cpp exchange.cpp pacing.cpp text.cpp LIBRARIES sheaf_http)
sheaf_add_test(http_client
    SOURCES client.cpp
    LIBRARIES sheaf_http sheaf_test_servers
    LABELS server
    WRAPPER ${PROJECT_SOURCE_DIR}/tests/servers/with-servers faults --)
sheaf_add_test(http2
    SOURCES http2.cpp
    LIBRARIES sheaf_http sheaf_test_servers CURL::libcurl
    LABELS server
    WRAPPER ${PROJECT_SOURCE_DIR}/tests/servers/with-servers http2 --)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    sheaf_add_test(http_host
        SOURCES host.cpp
        LIBRARIES sheaf_http sheaf_test_servers CURL::libcurl ${CMAKE_DL_LIBS}
        LABELS server
        WRAPPER ${PROJECT_SOURCE_DIR}/tests/servers/with-servers faults --)
    # libcurl must find the program's own getaddrinfo and sigaction.
    set_target_properties(test_http_host PROPERTIES ENABLE_EXPORTS ON)
endif()
