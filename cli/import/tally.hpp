// What became of an import's rows.
#pragma once

#include <sheaf/error.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf::cli {

class Tally {
public:
    /// `source` names the file in messages.
    explicit Tally(std::string source) : source_(std::move(source)) {}

    void stored(std::uint64_t rows);
    /// A row that an earlier run stored.
    void found() { ++found_; }

    /// Each reports on standard error. `where` is a line or a file in the source.
    void fail(std::string_view where, std::string_view problem, std::uint64_t rows = 1);
    void fail(std::string_view where, const Error& error);
    /// Ends the import early.
    void give_up() { gave_up_ = true; }

    [[nodiscard]] bool has_failures() const { return failed_ > 0 || gave_up_; }
    /// It is also set once it is plain that the backend, and not the rows, is at fault.
    [[nodiscard]] bool gave_up() const { return gave_up_; }
    /// `noun` is what was counted, in the singular.
    [[nodiscard]] std::string summary(std::string_view noun) const;

private:
    std::string source_;
    std::uint64_t stored_ = 0;
    std::uint64_t found_ = 0;
    std::uint64_t failed_ = 0;
    std::uint64_t backend_faults_ = 0;
    bool gave_up_ = false;
};

/// As in "line 7".
std::string line_name(std::size_t line);

}  // namespace sheaf::cli
