// What became of an import's rows.
#pragma once

#include "export/sorted_rows.hpp"

#include <sheaf/error.hpp>
#include <sheaf/json.hpp>

#include <cstdint>
#include <functional>
#include <optional>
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

    /// Notes the key of a row. Rows that end up not being stored must be noted last, or not at all.
    void note_key(std::string_view key, std::size_t line);
    /// The same for a value, unless it is no key.
    void note_key(Json key, std::size_t line);
    /// Call once, at the end: says which of the stored rows replaced which.
    void print_replaced();

    /// Each reports on standard error. `where` is a line or a file in the source.
    void fail(std::string_view where, std::string_view problem, std::uint64_t rows = 1);
    void fail(std::string_view where, const Error& error);
    /// Runs `store_all`, an atomic import, without printing failures. If it has any, the report
    /// becomes empty, and this gives false.
    bool try_quietly(const std::function<void()>& store_all);
    /// Ends the import early.
    void stop_early() { stopped_early_ = true; }

    [[nodiscard]] bool has_failures() const { return failed_ > 0 || stopped_early_; }
    /// It is also set once it is plain that the backend, and not the rows, is at fault.
    [[nodiscard]] bool stopped_early() const { return stopped_early_; }
    /// `noun` is what was counted, in the singular.
    [[nodiscard]] std::string summary(std::string_view noun) const;

private:
    /// An import goes on without a folder for temporary files.
    template <class Action>
    void use_keys(Action action);

    std::string source_;
    /// For each key, the row's number and its line.
    std::optional<SortedRows> keys_{std::size_t{4} << 20U};
    std::uint64_t stored_ = 0;
    std::uint64_t existing_ = 0;
    std::uint64_t failed_ = 0;
    std::uint64_t backend_errors_ = 0;
    bool stopped_early_ = false;
    bool quiet_ = false;
};

/// As in "line 7".
std::string line_name(std::size_t line);

}  // namespace sheaf::cli
