// Streams, as a series of single calls that each start behind the last.
#pragma once

#include "structures/single_call.hpp"

#include <sheaf/detail/promise.hpp>

#include <atomic>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace sheaf::detail {

/// Where a stream stands.
struct Cursor {
    /// The key and number of the last row, if `count` is not 0.
    std::string key;
    std::int64_t number = 0;
    std::uint64_t count = 0;
    /// A page was asked for, and has not arrived.
    std::atomic<bool> busy{false};

    /// Moves behind the page, and gives its rows or throws its error.
    std::vector<Row> advance(Result<std::vector<Row>> page) {
        if (page && !page.value().empty()) {
            key = page.value().back().key;
            number = page.value().back().number;
            count += page.value().size();
        }
        busy = false;
        return std::move(page).value();
    }
};

/// The arguments of a SCAN.
inline std::string in_key_order(const Cursor& cursor, std::size_t page_size) {
    const auto after = cursor.count != 0 ? R"(,"after":)" + quote(cursor.key) : "";
    return open_arguments(page_size) + after + '}';
}

/// `arguments(cursor, page_size)` gives the operation's arguments for the page behind a cursor.
template <class T, T (*convert)(Row&), class Arguments>
Stream<T> stream_of(const Structure& structure, OpType type, Arguments arguments,
                    std::size_t page_size, const CallOptions& options) {
    return StructureAccess::stream<T>([=, cursor = std::make_shared<Cursor>()] {
        if (cursor->busy.exchange(true)) {
            return failed_future<std::vector<T>>(Error(
                ErrorCode::bad_request, "wait for a stream's page before asking for the next"));
        }
        const auto fill = [&](Request& request, const Limits& /*limits*/) {
            if (page_size == 0) {
                throw Error(ErrorCode::bad_request, "the page size must be at least 1");
            }
            request.extend().arguments = arguments(*cursor, page_size);
        };
        auto page = single_call<std::vector<Row>>(structure, type, &take_rows, options, fill);
        std::vector<Ref<State>> parts{FutureAccess::state(page)};
        return after(std::move(parts), [cursor, page = std::move(page)] {
            return convert_rows<T, convert>(cursor->advance(FutureAccess::result(page, true)));
        });
    });
}

}  // namespace sheaf::detail
