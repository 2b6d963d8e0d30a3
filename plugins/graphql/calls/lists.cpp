#include "calls/lists.hpp"

#include <sheaf/sdk/predicate.hpp>

#include <array>
#include <unordered_set>
#include <utility>

namespace sheaf::graphql {
namespace {

using Compare = plugin::Condition::Compare;

/// Servers that filter after they page can give empty pages that still lead on.
constexpr int max_idle_pages = 100;

/// The filter's value for a condition, unless the server cannot be given one.
std::optional<std::string> filter_value(const Mapping& mapping,
                                        const plugin::Condition& condition) {
    if (condition.compare != Compare::in) {
        return mapping.filter_json(condition.field, condition.value);
    }
    std::string list = "[";
    for (const auto& element : condition.value) {
        const auto value = mapping.filter_json(condition.field, element.value);
        if (!value) {
            return std::nullopt;
        }
        append_part(list, "", *value);
    }
    return list + ']';
}

Bindings bind_filters(const Mapping& mapping, const Route& route, const plugin::Query& query) {
    constexpr std::array names{"eq.", "ne.", "lt.", "lte.", "gt.", "gte.", "in."};
    Bindings bindings;
    for (const auto& condition : query.where) {
        const auto name = names.at(static_cast<std::size_t>(condition.compare)) + condition.field;
        const auto value = filter_value(mapping, condition);
        if (value && route.uses(name)) {
            bindings.emplace(name, *value);
        } else if (value && condition.compare == Compare::eq) {
            bindings.emplace("in." + condition.field, '[' + *value + ']');
        }
    }
    return bindings;
}

const Route& choose_route(const Mapping& mapping, const plugin::Query& query) {
    for (const auto& condition : query.where) {
        const auto found = mapping.list_by.find(condition.field);
        if (found != mapping.list_by.end() && condition.compare == Compare::eq &&
            filter_value(mapping, condition)) {
            return found->second;
        }
    }
    return OperationContext::require(mapping.list, "list");
}

/// The pages of one list.
class Scan {
public:
    Scan(const OperationContext& context, const plugin::Query& query)
        : context_(context),
          query_(query),
          route_(choose_route(context.mapping(), query)),
          bindings_(bind_filters(context.mapping(), route_, query)),
          predicate_(query, context.op().key_field()) {
        bindings_["offset"] = "0";
        if (const auto after = query.after.key_text(); after && route_.key_order) {
            bind_after(*after);
        }
    }

    [[nodiscard]] Field next_page() const { return context_.field(route_, bindings_); }
    [[nodiscard]] const std::vector<std::string>& rows() const noexcept { return rows_; }

    /// Takes in a page, and tells whether another is needed.
    bool advance(const FieldResult& result) {
        if (result.kind == FieldResult::Kind::failed) {
            throw Error(*result.error);
        }
        const Json value(result.value);
        if (result.kind == FieldResult::Kind::missing || value.type() == Json::Type::null) {
            // The owner of a `list_by` may be missing, but a list cannot vanish between pages.
            if (seen_ > 0 || (context_.mapping().list && &route_ == &*context_.mapping().list)) {
                throw Error(ErrorCode::backend,
                            result.error ? result.error->what() : route_.field + " gave null");
            }
            return false;
        }
        const auto page = route_.results(value);
        const auto before = rows_.size();
        for (const auto row : page) {
            keep(row);
        }
        idle_pages_ = rows_.size() == before ? idle_pages_ + 1 : 0;
        if (has_enough()) {
            return false;
        }
        if (rows_.size() > context_.limits().max_rows) {
            throw Error(ErrorCode::too_large,
                        route_.field + " lists more than limits.max_rows, " +
                            std::to_string(context_.limits().max_rows) +
                            "; map more of the query's fields, or raise that limit");
        }
        return route_.uses("cursor") ? follow_cursor(route_.page_info(value))
                                     : follow_offset(page.size());
    }

private:
    void bind_after(const std::string& key) {
        if (auto json = context_.mapping().key_json(key)) {
            bindings_["after"] = std::move(*json);
        }
    }

    void keep(Json row) {
        auto key = context_.key_of(row, route_);
        ++seen_;
        if (!keys_.insert(key).second) {
            return;
        }
        if (route_.key_order && !rows_.empty() && key < last_key_) {
            throw Error(ErrorCode::backend, route_.field + " does not list in the order of the " +
                                                "keys' bytes, as `key_order` says it does");
        }
        rows_.emplace_back(row.text());
        if (query_.limit && predicate_.matches(row)) {
            ++matches_;
        }
        last_key_ = std::move(key);
    }

    [[nodiscard]] bool has_enough() const noexcept {
        return route_.key_order && query_.order.empty() && query_.limit &&
               matches_ >= query_.offset + *query_.limit;
    }

    [[nodiscard]] Error cut_short() const {
        return {ErrorCode::backend, route_.field + " is cut short after " +
                                        std::to_string(rows_.size()) +
                                        " rows: its next page leads no further"};
    }

    bool follow_cursor(Json info) {
        if (info["hasNextPage"].text() == "false") {
            return false;
        }
        const auto cursor = info["endCursor"];
        if (!cursor.key_text() || bindings_["cursor"] == cursor.text() ||
            idle_pages_ > max_idle_pages) {
            throw cut_short();
        }
        bindings_["cursor"] = cursor.text();
        return true;
    }

    bool follow_offset(std::size_t page_size) {
        if (page_size < route_.full_page || !(route_.uses("offset") || route_.uses("after"))) {
            return false;
        }
        // Rows that others add can make one page repeat the last, but hardly two.
        if (idle_pages_ > 1) {
            throw cut_short();
        }
        bindings_["offset"] = std::to_string(seen_);
        bind_after(last_key_);
        return true;
    }

    const OperationContext& context_;
    const plugin::Query& query_;
    const Route& route_;
    Bindings bindings_;
    plugin::Predicate predicate_;

    std::vector<std::string> rows_;
    std::unordered_set<std::string> keys_;
    std::string last_key_;
    std::size_t seen_ = 0;
    std::uint64_t matches_ = 0;
    int idle_pages_ = 0;
};

}  // namespace

Task<> serve_list(OperationContext context) {
    const auto op = context.op();
    const auto query = plugin::read_query(op.arguments());
    Scan scan(context, query);
    for (bool more = true; more && !op.resolved();) {
        auto field = scan.next_page();
        co_await context.submit(field);
        more = scan.advance(field.result);
    }
    op.select_results(scan.rows());
}

}  // namespace sheaf::graphql
