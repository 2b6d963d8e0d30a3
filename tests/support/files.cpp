#include "support/files.hpp"

#include <fstream>
#include <random>
#include <sstream>
#include <stdexcept>

namespace sheaf::test {

std::filesystem::path source_dir() {
    return SHEAF_SOURCE_DIR;
}

std::filesystem::path binary_dir() {
    return SHEAF_BINARY_DIR;
}

std::string read_file(const std::filesystem::path& file) {
    const std::ifstream in(file, std::ios::binary);
    if (!in) {
        throw std::runtime_error("cannot read " + file.string());
    }
    std::ostringstream bytes;
    bytes << in.rdbuf();
    return bytes.str();
}

Scratch::Scratch() {
    std::random_device random;
    while (path_.empty() || !std::filesystem::create_directory(path_)) {
        path_ = std::filesystem::temp_directory_path() / ("sheaf-" + std::to_string(random()));
    }
}

Scratch::~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path Scratch::write(std::string_view name, std::string_view bytes) const {
    auto file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream out(file, std::ios::binary);
    if (!(out << bytes << std::flush)) {
        throw std::runtime_error("cannot write " + file.string());
    }
    return file;
}

}  // namespace sheaf::test
