find_package(nlohmann_json REQUIRED)

sheaf_add_test(api SOURCES own_codec.cpp nlohmann.cpp LIBRARIES nlohmann_json::nlohmann_json)
