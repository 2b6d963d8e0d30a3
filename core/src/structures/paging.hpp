// Streams, as a series of single calls that each start behind the last.
#pragma once

#include "structures/single_call.hpp"

#include <sheaf/detail/promise.hpp>

#include <atomic>
#include <functional>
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
};

class Pager {
public:
    /// Gives the operation's arguments for the page behind a cursor.
    using Arguments = std::function<std::string(const Cursor&, std::size_t page_size)>;

    Pager(Structure structure, OpType type, Arguments arguments, std::size_t page_size,
          CallOptions options)
        : structure_(std::move(structure)),
          type_(type),
          arguments_(std::move(arguments)),
          page_size_(page_size),
          options_(std::move(options)) {}

    /// Asks for the next page. Nothing is returned while the one before has not arrived.
    std::optional<Future<std::vector<Row>>> ask();
    /// Takes what `ask` led to, and moves the cursor. Throws the page's error.
    std::vector<Row> arrive(Result<std::vector<Row>> page);

private:
    Structure structure_;
    OpType type_;
    Arguments arguments_;
    std::size_t page_size_;
    CallOptions options_;
    std::atomic<bool> busy_{false};
    Cursor cursor_;
};

/// The arguments of a SCAN.
std::string in_key_order(const Cursor& cursor, std::size_t page_size);

template <class T, T (*convert)(Row&)>
Stream<T> stream_of(const Structure& structure, OpType type, Pager::Arguments arguments,
                    std::size_t page_size, const CallOptions& options) {
    auto pager = std::make_shared<Pager>(structure, type, std::move(arguments), page_size, options);
    return StructureAccess::stream<T>([pager = std::move(pager)] {
        auto page = pager->ask();
        if (!page) {
            return failed_future<std::vector<T>>(Error(
                ErrorCode::bad_request, "wait for a stream's page before asking for the next"));
        }
        std::vector<Ref<State>> parts{FutureAccess::state(*page)};
        return after(std::move(parts), [pager, rows = std::move(*page)] {
            return convert_rows<T, convert>(pager->arrive(FutureAccess::result(rows, true)));
        });
    });
}

}  // namespace sheaf::detail
