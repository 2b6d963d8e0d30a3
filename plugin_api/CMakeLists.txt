add_library(sheaf_plugin_api INTERFACE)
add_library(sheaf::plugin_api ALIAS sheaf_plugin_api)
set_target_properties(sheaf_plugin_api PROPERTIES EXPORT_NAME plugin_api)
target_include_directories(sheaf_plugin_api INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(sheaf_plugin_api INTERFACE cxx_std_20)
