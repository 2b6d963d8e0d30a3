// Scratch folders, and the places of the source and build trees.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace sheaf::test {

std::filesystem::path source_dir();
/// Holds bin/, lib/sheaf/ and tests/.
std::filesystem::path binary_dir();

std::string read_file(const std::filesystem::path& file);

/// A new folder that is removed with everything in it.
class Scratch {
public:
    Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
    /// Writes a file, with any folders that it needs, and returns its path.
    std::filesystem::path write(std::string_view name, std::string_view bytes) const;

private:
    std::filesystem::path path_;
};

}  // namespace sheaf::test
