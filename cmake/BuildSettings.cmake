# Settings for Sheaf's own targets. They are scoped to this directory tree, so a parent project
# that adds Sheaf with FetchContent keeps its own.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# The build tree has the layout of an installed one, so plugins are found the same way in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(SHEAF_PLUGIN_FOLDER lib/sheaf)
set(SHEAF_PLUGIN_BUILD_DIR ${PROJECT_BINARY_DIR}/${SHEAF_PLUGIN_FOLDER})

if(NOT MSVC)
    add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow)
    if(SHEAF_WERROR)
        add_compile_options(-Werror)
    endif()
    # GCC 12 reports these inside std::string and std::optional for correct code.
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
    endif()
endif()

if(MINGW)
    # A unity build has more sections than a plain object file can hold. And GCC does not align the
    # stack for AVX on Windows, so the vector kernels must not count on it.
    add_compile_options(-Wa,-mbig-obj -Wa,-muse-unaligned-vector-move)
endif()

if(SHEAF_SANITIZE)
    add_compile_options(-fsanitize=${SHEAF_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${SHEAF_SANITIZE})
    if(SHEAF_SANITIZE MATCHES "thread" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # GCC warns of every fence, and Asio's headers have them.
        add_compile_options(-Wno-tsan)
    endif()
endif()
