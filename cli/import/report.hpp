// What became of an import's rows.
#pragma once

#include <sheaf/error.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf::cli {

class ImportReport {
public:
    /// `source` names the file in messages.
    explicit ImportReport(std::string source) : source_(std::move(source)) {}

    void add_stored(std::uint64_t rows);
    /// A row that an earlier run stored.
    void add_existing() { ++existing_; }

    /// Each reports on standard error. `where` is a line or a file in the source.
    void fail(std::string_view where, std::string_view problem, std::uint64_t rows = 1);
    void fail(std::string_view where, const Error& error);
    /// Ends the import early.
    void stop_early() { stopped_early_ = true; }

    [[nodiscard]] bool has_failures() const { return failed_ > 0 || stopped_early_; }
    /// It is also set once it is plain that the backend, and not the rows, is at fault.
    [[nodiscard]] bool stopped_early() const { return stopped_early_; }
    /// `noun` is what was counted, in the singular.
    [[nodiscard]] std::string summary(std::string_view noun) const;

private:
    std::string source_;
    std::uint64_t stored_ = 0;
    std::uint64_t existing_ = 0;
    std::uint64_t failed_ = 0;
    std::uint64_t backend_errors_ = 0;
    bool stopped_early_ = false;
};

/// As in "line 7".
std::string line_name(std::size_t line);

}  // namespace sheaf::cli
