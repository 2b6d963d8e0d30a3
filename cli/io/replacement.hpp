// Writing a file so that a failure leaves the earlier one as it was.
#pragma once

#include "io/files.hpp"

namespace sheaf::cli {

/// It writes beside the file, and renames. What is no plain file, such as standard output, a
/// device or a link, is written directly. Throws Refusal.
class Replacement {
public:
    explicit Replacement(const std::string& name);
    Replacement(const Replacement&) = delete;
    Replacement& operator=(const Replacement&) = delete;
    /// Discards what was not committed.
    ~Replacement();

    /// Not after `commit`.
    OutputFile& file() { return *file_; }
    void commit();

private:
    std::filesystem::path target_;
    /// Empty if the target is written directly.
    std::filesystem::path draft_;
    std::optional<OutputFile> file_;
};

}  // namespace sheaf::cli
