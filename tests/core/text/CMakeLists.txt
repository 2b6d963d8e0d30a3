file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(text SOURCES ${sources})
target_include_directories(test_text PRIVATE ${PROJECT_SOURCE_DIR}/core/src)
