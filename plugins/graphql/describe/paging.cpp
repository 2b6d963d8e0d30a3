#include "describe/paging.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

constexpr std::string_view size_names = "first limit take pagesize perpage top size count max";

/// The input with the first of `names` that any has.
std::optional<Slot> find_named(std::span<const Scope> scopes, const Words& names, bool is_integer) {
    for (const auto& name : names) {
        for (const auto& scope : scopes) {
            for (const auto& input : scope.inputs) {
                if (!scope.is_filter && folded(input.name) == name && !input.type.is_list() &&
                    has_word(input.type.name(), "int long") == is_integer) {
                    return scope.slot(input);
                }
            }
        }
    }
    return std::nullopt;
}

bool has_page_info(const Api& api, const Result& result) {
    const auto* field = result.holder != nullptr ? result.holder->field("pageInfo") : nullptr;
    return field != nullptr && api.type_of(field->type).field("hasNextPage") != nullptr &&
           api.type_of(field->type).field("endCursor") != nullptr &&
           (result.path.size() == 1 || result.path.front() == "edges");
}

}  // namespace

bool is_paging_name(std::string_view name) {
    const auto text = folded(name);
    return is_among(text, size_names) || is_among(text, "last after before start from skip") ||
           has_word(name, "page pagination paging cursor token offset limit results");
}

Paging find_paging(const Api& api, std::span<const Scope> scopes, const Result& result) {
    Paging paging;
    paging.size = find_named(
        scopes, {"first", "limit", "take", "pagesize", "perpage", "top", "size", "count"}, true);
    if (has_page_info(api, result)) {
        paging.cursor = find_named(scopes, {"after"}, false);
    }
    if (!paging.cursor) {
        paging.offset = find_named(scopes, {"offset", "skip", "start"}, true);
    }
    // `start` may be a time, unless it has a limit beside it. Strapi has `pageSize` there too.
    if (paging.offset && paging.offset->input->name == "start") {
        paging.size = find_named(scopes, {"limit"}, true);
        paging.offset = paging.size ? paging.offset : std::nullopt;
    }
    paging.has_token = find_named(scopes, {"nexttoken", "pagetoken"}, false).has_value();

    const auto takes_pages = [](const Scope& scope) {
        return !scope.is_filter &&
               std::ranges::any_of(scope.inputs, is_paging_name, &InputValue::name);
    };
    const auto tells_of_more = [](const FieldDefinition& field) {
        return has_word(field.name, "page pagination next more cursor token");
    };
    paging.is_whole =
        std::ranges::none_of(scopes, takes_pages) &&
        (result.holder == nullptr || std::ranges::none_of(result.holder->fields, tells_of_more));
    return paging;
}

}  // namespace sheaf::graphql::describe
