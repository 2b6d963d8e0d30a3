file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(json SOURCES ${sources})
target_include_directories(test_json PRIVATE ${PROJECT_SOURCE_DIR}/core/src)
