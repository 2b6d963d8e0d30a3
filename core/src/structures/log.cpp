#include "structures/clock.hpp"
#include "structures/paging.hpp"
#include "structures/write_buffer.hpp"

#include <limits>

namespace sheaf {
namespace {

using namespace detail;

auto entry_input(std::string_view value, Timestamp time) {
    return [value, time](Request& request, const Limits& limits) {
        request.item = checked_value(value, limits);
        request.number = to_number(time);
        if (request.number < -max_microseconds || request.number > max_microseconds) {
            throw Error(ErrorCode::bad_request,
                        "the time must be within 2^62 microseconds of 1970");
        }
    };
}

std::string range_arguments(const TimeRange& times, std::size_t limit) {
    auto arguments = open_arguments(limit);
    if (times.from) {
        arguments += R"(,"from":)" + std::to_string(to_number(*times.from));
    }
    if (times.to) {
        arguments += R"(,"to":)" + std::to_string(to_number(*times.to));
    }
    return arguments + '}';
}

Timestamp take_time(State& state, bool /*consume*/) {
    return to_timestamp(number_of(state));
}

LogEntry log_entry_of(Row& row) {
    return {to_timestamp(row.number), value_of(row)};
}

}  // namespace

void LogBatch::log(std::string_view value, std::optional<Timestamp> time) {
    auto chosen = time ? *time : wall_time();
    if (!options_.keep_timestamps && previous_ && chosen <= *previous_) {
        chosen = *previous_ + std::chrono::microseconds(1);
    }
    buffer().add(OpType::log_append, entry_input(value, chosen));
    previous_ = chosen;
}

Future<Timestamp> Log::log(std::string_view value, std::optional<Timestamp> time,
                           const CallOptions& options) const {
    return single_call<Timestamp>(*this, OpType::log_append, &take_time, options,
                                  entry_input(value, time ? *time : wall_time()));
}

Future<std::vector<LogEntry>> Log::range(const TimeRange& times, std::optional<std::size_t> limit,
                                         const CallOptions& options) const {
    const auto fill = [&](Request& request, const Limits& /*limits*/) {
        request.extend().arguments =
            range_arguments(times, limit.value_or(std::numeric_limits<std::size_t>::max()));
    };
    return single_call<std::vector<LogEntry>>(*this, OpType::log_range,
                                              &take_all<LogEntry, log_entry_of>, options, fill);
}

Stream<LogEntry> Log::entries(const TimeRange& times, std::size_t page_size,
                              const CallOptions& options) const {
    const auto by_time = [times](const Cursor& cursor, std::size_t limit) {
        auto rest = times;
        if (cursor.count != 0) {
            rest.from = to_timestamp(cursor.number + 1);
        }
        return range_arguments(rest, limit);
    };
    return stream_of<LogEntry, log_entry_of>(*this, OpType::log_range, by_time, page_size, options);
}

}  // namespace sheaf
