if(NOT CMAKE_CROSSCOMPILING)
    sheaf_add_test(model SOURCES mixed_hooks.cpp LIBRARIES sheaf_suite_model)
endif()
