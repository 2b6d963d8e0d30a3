# The examples of the docs, and a check that the docs show them as they are.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(SHEAF_PLUGIN_SQLITE)
    sheaf_add_test(docs SOURCES ${sources} DEPENDS sheaf_sqlite)
    # Each file declares what a reader would: its own names, at file scope.
    set_target_properties(test_docs PROPERTIES UNITY_BUILD OFF)
endif()

find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME docs_text
         COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/check.py ${PROJECT_SOURCE_DIR})
