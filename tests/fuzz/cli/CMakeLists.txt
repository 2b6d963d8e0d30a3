if(NOT SHEAF_CLI)
    return()
endif()
find_package(simdjson REQUIRED)

foreach(name gzip operations plans rows)
    sheaf_add_fuzzer(${name} LIBRARIES sheaf_cli_formats simdjson::simdjson)
endforeach()
