// Reads a list page by page, and says that it has ended only on proof.
#pragma once

#include "context.hpp"
#include "read/filters.hpp"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

struct Row {
    std::string key;
    std::string text;
};

class Pager {
public:
    /// Throws `unsupported` if the call has no route.
    Pager(const OperationContext& context, ListCall call);

    [[nodiscard]] const Route& route() const noexcept { return *call_.route; }
    [[nodiscard]] bool is_done() const noexcept { return done_; }
    /// The server is asked for `wanted` rows where the route has $limit. Throws `conflict` if rows
    /// have moved between pages, so that some may be missed.
    Task<std::vector<Row>> next(std::size_t wanted);

    /// Starts after that key, where the route has $after.
    void start_after(const std::string& key) { last_key_ = key; }
    /// Where the next page starts, as text for `resume`.
    [[nodiscard]] std::string position() const;
    /// Throws `bad_request` for text that `position` did not give.
    void resume(std::string_view position);

    /// The error for a list whose pages bring nothing new.
    [[nodiscard]] Error cut_short() const;

private:
    [[nodiscard]] Bindings bindings(std::size_t limit) const;
    Task<> measure_pages() const;
    void follow_cursor(Json info);
    void follow_rows(std::vector<Row>& rows, std::size_t size, std::size_t limit);

    OperationContext context_;
    ListCall call_;
    bool done_ = false;

    /// How many entries the list has had so far.
    std::size_t offset_ = 0;
    /// As JSON.
    std::string cursor_;
    std::optional<std::string> last_key_;
    /// With $offset, the next page starts with the last row again, which shows that none has moved.
    bool overlaps_ = false;
};

}  // namespace sheaf::graphql
