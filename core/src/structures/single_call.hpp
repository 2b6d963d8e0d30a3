// Starts one operation on a structure, and reads its outcome.
#pragma once

#include "ops/input.hpp"
#include "structures/access.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace sheaf::detail {

/// `fill(request, limits)` puts the inputs in; what it throws fails the future.
template <class T, class Fill>
Future<T> single_call(const Structure& structure, OpType type, FutureAccess::Take<T> take,
                      const CallOptions& options, Fill fill) {
    return StructureAccess::pipeline(structure).start<T>(
        StructureAccess::info(structure), type, take, [&](Op& op, const Limits& limits) {
            fill(static_cast<Request&>(op), limits);
            set_options(op, options, limits);
        });
}

/// The same for an operation whose only input is a key.
template <class T>
Future<T> keyed_call(const Structure& structure, OpType type, FutureAccess::Take<T> take, Key key,
                     const CallOptions& options) {
    return single_call<T>(
        structure, type, take, options,
        [&](Request& request, const Limits& limits) { set_key(request, std::move(key), limits); });
}

inline void no_input(Request& /*request*/, const Limits& /*limits*/) {}

/// The start of an operation's arguments, left open for more members: `{"limit":10`.
std::string open_arguments(std::size_t limit);

// What a future takes from a completed operation.

std::int64_t number_of(State& state) noexcept;
bool take_found(State& state, bool consume);
std::vector<Row> take_rows(State& state, bool consume);

template <class T, T (*convert)(Row&)>
std::optional<T> take_first(State& state, bool consume) {
    auto rows = take_rows(state, consume);
    return rows.empty() ? std::nullopt : std::optional<T>(convert(rows.front()));
}

template <class T, T (*convert)(Row&)>
std::vector<T> convert_rows(std::vector<Row> rows) {
    std::vector<T> all;
    all.reserve(rows.size());
    for (auto& row : rows) {
        all.push_back(convert(row));
    }
    return all;
}

template <class T, T (*convert)(Row&)>
std::vector<T> take_all(State& state, bool consume) {
    return convert_rows<T, convert>(take_rows(state, consume));
}

// These may move out of the row.

Value value_of(Row& row);
/// Throws `plugin` if the row's value is no object.
Item item_of(Row& row);

}  // namespace sheaf::detail
