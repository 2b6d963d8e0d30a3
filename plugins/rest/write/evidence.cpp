#include "write/evidence.hpp"

#include "read/sample.hpp"
#include "read/selection.hpp"

#include <items/items.hpp>
#include <items/matching.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::rest {

bool is_suspect(const Resource& resource, const Row& row, const KeyLookup& target) {
    if (!row.complaint) {
        return false;
    }
    const Json sent(target.op.item());
    const auto explains = [&](Json known) {
        const auto own = complaint_in(known, resource.key_field());
        return own && own->status == row.complaint->status;
    };
    const bool is_explained = explains(sent) || (target.item && explains(Json(*target.item)));
    return !is_explained || !common::holds_fields(Json(row.text), sent, resource.key_field());
}

Task<bool> is_record(const Resource& resource, const Row& row) {
    const FilterValue key{row.key, !row.key_is_integer};
    std::optional<std::string> stored;
    if (resource.item_target(key)) {
        auto read = co_await get_by_path(resource, key);
        stored = std::move(read.item);
    } else {
        stored = co_await search_key(resource, row.key, "");
    }
    co_return stored&& common::holds(Json(*stored), Json(row.text));
}

Task<bool> may_have_stored(const Resource& resource, Operation op) {
    std::vector<plugin::Condition> conditions;
    for (const auto& [name, value] : Json(op.item())) {
        if (common::is_stable(value) && name.string().find('.') == std::string::npos) {
            conditions.push_back({name.string(), Compare::eq, value});
        }
    }
    try {
        if (op.has_key()) {
            const auto stored = co_await find(resource, op);
            const auto holds_it = [&](const plugin::Condition& one) {
                const auto value = Json(*stored)[one.field];
                return !value.exists() || one.field == op.key_field() ||
                       common::holds(value, one.value);
            };
            co_return stored&& std::ranges::all_of(conditions, holds_it);
        }
        // A field that the server never shows, such as a password, finds nothing.
        const auto sample = co_await sample_of(resource);
        std::erase_if(conditions, [&](const plugin::Condition& one) {
            const auto shows = [&](const Row& row) { return Json(row.text)[one.field].exists(); };
            return !sample.rows.empty() && std::ranges::none_of(sample.rows, shows) &&
                   conditions.size() > 1;
        });
        const auto twin = co_await search(resource, std::move(conditions));
        co_return twin.has_value();
    } catch (const Error& error) {
        // Where no read can tell, the server's refusal is all there is to go by.
        co_return is_transient(error);
    }
}

Error read_back_error(const std::optional<Error>& cause) {
    return {ErrorCode::outcome_unknown,
            std::string("the server accepted the write without returning the record, and ") +
                (cause ? std::string("reading it back failed: ") + cause->what()
                       : "it cannot be found")};
}

Error doubt_error(const Error& cause, std::string_view reason) {
    return {ErrorCode::outcome_unknown,
            std::string("a request for many failed (") + cause.what() +
                "), and it is not known whether it applied this write: " + std::string(reason)};
}

}  // namespace sheaf::rest
