# They measure the heap through glibc or a sanitizer.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    sheaf_add_test(soak SOURCES soak.cpp)
    sheaf_add_test(memory SOURCES flat.cpp LABELS slow)
    # A sanitizer's shadow memory is above any cap.
    if(NOT SHEAF_SANITIZE)
        sheaf_add_test(limits SOURCES limits.cpp LABELS slow)
    endif()
endif()
