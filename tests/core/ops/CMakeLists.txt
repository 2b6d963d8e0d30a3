file(GLOB sources CONFIGURE_DEPENDS *.cpp)
sheaf_add_test(ops SOURCES ${sources})
