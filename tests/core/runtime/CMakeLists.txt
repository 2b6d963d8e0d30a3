file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(runtime SOURCES ${sources})
