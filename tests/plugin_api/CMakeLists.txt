# Each C header must compile alone, and twice over, as C11 and as C++.
set(include ${PROJECT_SOURCE_DIR}/plugin_api/include)
file(GLOB_RECURSE headers RELATIVE ${include} CONFIGURE_DEPENDS ${include}/*.h)
set(units)
foreach(header IN LISTS headers)
    string(MAKE_C_IDENTIFIER ${header} name)
    foreach(language c cpp)
        set(unit ${CMAKE_CURRENT_BINARY_DIR}/alone/${name}.${language})
        file(CONFIGURE OUTPUT ${unit} CONTENT "#include <${header}>\n#include <${header}>\n")
        list(APPEND units ${unit})
    endforeach()
endforeach()
# So must each header of the SDK, as C++.
file(GLOB headers RELATIVE ${include} CONFIGURE_DEPENDS ${include}/sheaf/sdk/*.hpp)
foreach(header IN LISTS headers)
    string(MAKE_C_IDENTIFIER ${header} name)
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/alone/${name}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "#include <${header}>\n#include <${header}>\n")
    list(APPEND units ${unit})
endforeach()
add_library(sheaf_headers_alone OBJECT ${units})
target_link_libraries(sheaf_headers_alone PRIVATE sheaf::plugin_api)
set_target_properties(sheaf_headers_alone PROPERTIES
    COMPILE_WARNING_AS_ERROR ON
    UNITY_BUILD OFF
    EXPORT_COMPILE_COMMANDS OFF)

sheaf_add_test(plugin_api
    SOURCES base64.cpp bulk.cpp from_chars.cpp json.cpp keys.cpp option.cpp predicate.cpp sdk.cpp
    DEPENDS sheaf_headers_alone)
