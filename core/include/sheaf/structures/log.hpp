// JSON values in the order of their times.
#pragma once

#include <sheaf/structures/stream.hpp>
#include <sheaf/structures/structure.hpp>
#include <sheaf/structures/value.hpp>

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

struct LogEntry {
    Timestamp time;
    Value value;
};

/// From `from` up to but without `to`. An end that is not set is open.
struct TimeRange {
    std::optional<Timestamp> from{};
    std::optional<Timestamp> to{};
};

struct LogBatchOptions {
    /// For backfill: times may come in any order, and only one that is taken moves.
    bool keep_timestamps = false;
};

/// A time that is not later than the one before it in the batch becomes that one plus 1 µs, unless
/// the batch keeps timestamps.
class LogBatch : public StructureBatch {
public:
    void log(std::string_view value, std::optional<Timestamp> time = {});

private:
    friend class Log;

    LogBatch(const Structure& structure, LogBatchOptions options)
        : StructureBatch(structure), options_(options) {}

    LogBatchOptions options_;
    std::optional<Timestamp> previous_;
};

/// No two entries share a time: an entry whose time is taken gets the next free microsecond.
class Log : public Structure {
public:
    /// `value` is JSON text, and `time` is now unless given. Gives the time that was stored.
    Future<Timestamp> log(std::string_view value, std::optional<Timestamp> time = {},
                          const CallOptions& options = no_options) const;
    /// The earliest `limit` entries of the range, or all of them, oldest first.
    Future<std::vector<LogEntry>> range(const TimeRange& times,
                                        std::optional<std::size_t> limit = {},
                                        const CallOptions& options = no_options) const;
    /// The same as a stream.
    [[nodiscard]] Stream<LogEntry> entries(const TimeRange& times = {},
                                           std::size_t page_size = default_page_size,
                                           const CallOptions& options = no_options) const;

    [[nodiscard]] LogBatch batched(LogBatchOptions how = {}) const { return {*this, how}; }
    /// Commits when `fill` returns. If it throws, nothing is written and the exception passes on.
    template <std::invocable<LogBatch&> Fill>
    [[nodiscard]] Future<void> batched(Fill&& fill, LogBatchOptions how = {},
                                       const CallOptions& options = no_options) const {
        return detail::fill_and_commit(batched(how), std::forward<Fill>(fill), options);
    }

private:
    friend class Store;

    Log(detail::Ref<detail::Context> context, const detail::CollectionInfo& info) noexcept
        : Structure(std::move(context), info) {}
};

}  // namespace sheaf
