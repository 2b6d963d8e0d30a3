// Writing a file so that a failure leaves the earlier one as it was.
#pragma once

#include "io/files.hpp"

namespace sheaf::cli {

/// It writes beside the file, and renames. What is no plain file, such as standard output, a
/// device or a link, is written directly. Throws FatalError.
class AtomicFile {
public:
    explicit AtomicFile(const std::string& name);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    /// Discards what was not committed.
    ~AtomicFile();

    /// Not after `commit`.
    OutputFile& file() { return *file_; }
    void commit();
    /// The same, but it gives false and writes nothing if a plain file has appeared meanwhile.
    [[nodiscard]] bool commit_if_absent();

private:
    std::filesystem::path target_;
    /// Empty if the target is written directly.
    std::filesystem::path temporary_;
    std::optional<OutputFile> file_;
};

}  // namespace sheaf::cli
