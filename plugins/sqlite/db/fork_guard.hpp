// What SQLite needs so that a forked child can use it.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>

namespace sheaf::sqlite {

/// Records that this process has a file open, for as long as it lives.
///
/// SQLite keeps one record per process of the locks that it holds on a file. A child inherits the
/// record but not the locks, so its connections to that file would lock nothing, and lose writes.
class ForkGuard {
public:
    /// Runs `open`, which may create the file. Throws `config` instead if the file was open in an
    /// ancestor when that forked.
    ForkGuard(const std::string& path, const std::function<void()>& open);
    ForkGuard(const ForkGuard&) = delete;
    ForkGuard& operator=(const ForkGuard&) = delete;
    ~ForkGuard();

    /// The device and the inode, by which SQLite too tells files apart.
    using FileId = std::pair<std::uint64_t, std::uint64_t>;

private:
    std::optional<FileId> file_;
};

}  // namespace sheaf::sqlite
