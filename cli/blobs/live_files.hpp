// The files that the store's plugins have open.
#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <utility>

namespace sheaf::cli {

/// Closing any handle on a file drops all of the process's POSIX locks on it, after which another
/// process may damage a database. So these files are recognised without being opened. Windows has
/// no such locks, and there none is recognised.
class LiveFiles {
public:
    /// Make it once the store is open.
    LiveFiles() { find_open_files(); }

    /// Whether it is such a file under any name, or a journal that belongs to one.
    [[nodiscard]] bool has(const std::filesystem::path& path);

private:
    void find_open_files();
    [[nodiscard]] bool is_open(const std::filesystem::path& path);

    /// Devices and inodes.
    std::set<std::pair<std::uint64_t, std::uint64_t>> open_;
};

/// Throws FatalError if `name`, a command's input or output, is such a file.
void refuse_live_file(const std::string& name);

}  // namespace sheaf::cli
