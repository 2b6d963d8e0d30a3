#include "structures/paging.hpp"
#include "structures/write_buffer.hpp"

#include <algorithm>
#include <limits>

namespace sheaf {
namespace {

using namespace detail;

constexpr auto last_index = std::numeric_limits<std::int64_t>::max();

auto value_input(std::string_view value, std::int64_t index = 0) {
    return [value, index](Request& request, const Limits& limits) {
        request.item = checked_value(value, limits);
        request.number = index;
    };
}

std::string slice_arguments(std::int64_t start, std::optional<std::int64_t> stop) {
    auto arguments = R"({"start":)" + std::to_string(start);
    if (stop) {
        arguments += R"(,"stop":)" + std::to_string(*stop);
    }
    return arguments + '}';
}

auto slice_input(std::int64_t start, std::optional<std::int64_t> stop) {
    return [start, stop](Request& request, const Limits& /*limits*/) {
        request.extend().arguments = slice_arguments(start, stop);
    };
}

std::string by_index(const Cursor& cursor, std::size_t page_size) {
    const auto room = static_cast<std::uint64_t>(last_index) - cursor.count;
    const auto stop = cursor.count + std::min<std::uint64_t>(page_size, room);
    return slice_arguments(static_cast<std::int64_t>(cursor.count),
                           static_cast<std::int64_t>(stop));
}

constexpr auto take_value = &take_first<Value, value_of>;

}  // namespace

void ListBatch::push(std::string_view value) {
    buffer().add(OpType::list_push, value_input(value));
}

void ListBatch::prepend(std::string_view value) {
    buffer().add(OpType::list_prepend, value_input(value));
}

Future<void> List::push(std::string_view value, const CallOptions& options) const {
    return single_call<void>(*this, OpType::list_push, &take_nothing, options, value_input(value));
}

Future<void> List::prepend(std::string_view value, const CallOptions& options) const {
    return single_call<void>(*this, OpType::list_prepend, &take_nothing, options,
                             value_input(value));
}

Future<void> List::insert(std::int64_t index, std::string_view value,
                          const CallOptions& options) const {
    return single_call<void>(*this, OpType::list_insert, &take_nothing, options,
                             value_input(value, index));
}

Future<std::optional<Value>> List::pop_back(const CallOptions& options) const {
    return single_call<std::optional<Value>>(*this, OpType::list_pop_back, take_value, options,
                                             no_input);
}

Future<std::optional<Value>> List::pop_front(const CallOptions& options) const {
    return single_call<std::optional<Value>>(*this, OpType::list_pop_front, take_value, options,
                                             no_input);
}

Future<std::optional<Value>> List::at(std::int64_t index, const CallOptions& options) const {
    const auto stop = index == -1 || index == last_index ? std::nullopt : std::optional(index + 1);
    return single_call<std::optional<Value>>(*this, OpType::list_slice, take_value, options,
                                             slice_input(index, stop));
}

Future<std::vector<Value>> List::slice(std::int64_t start, std::optional<std::int64_t> stop,
                                       const CallOptions& options) const {
    return single_call<std::vector<Value>>(*this, OpType::list_slice, &take_all<Value, value_of>,
                                           options, slice_input(start, stop));
}

Stream<Value> List::values(std::size_t page_size, const CallOptions& options) const {
    return stream_of<Value, value_of>(*this, OpType::list_slice, by_index, page_size, options);
}

}  // namespace sheaf
