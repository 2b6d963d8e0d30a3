// Finding the entries that an earlier import left in a log.
#pragma once

#include <sheaf/structures/log.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

namespace sheaf::cli {

/// An entry whose time was taken moved to the next free microsecond. So it is looked for in the
/// unbroken run of entries that starts at its time.
class StoredLog {
public:
    explicit StoredLog(Log log) : log_(std::move(log)) {}

    /// Whether the log has the entry. Rows that follow each other with one time never match the
    /// same entry, so equal rows are kept apart.
    bool match(Timestamp time, std::string_view value);

private:
    const LogEntry* at(Timestamp time);

    Log log_;

    std::optional<Timestamp> run_start_;
    /// Nothing once the run's end has been reached.
    std::optional<Timestamp> run_next_;
    std::unordered_multiset<std::string> unmatched_;

    /// The entries from `page_start_` on. Pages grow while a file is read in the order of time.
    std::vector<LogEntry> page_;
    std::optional<Timestamp> page_start_;
    std::size_t page_size_ = 0;
};

}  // namespace sheaf::cli
