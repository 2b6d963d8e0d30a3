if(NOT TARGET sheaf_http)
    return()
endif()

sheaf_add_test(http SOURCES exchange.cpp text.cpp LIBRARIES sheaf_http)
sheaf_add_test(http_client
    SOURCES client.cpp
    LIBRARIES sheaf_http sheaf_test_servers
    LABELS server
    WRAPPER ${PROJECT_SOURCE_DIR}/tests/servers/with-servers faults --)
