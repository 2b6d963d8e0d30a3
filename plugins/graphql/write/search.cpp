#include "write/search.hpp"

#include "read/scan.hpp"

#include <items/items.hpp>
#include <items/matching.hpp>
#include <sheaf/sdk/keys.hpp>

#include <algorithm>
#include <set>
#include <utility>

namespace sheaf::graphql {
namespace {

/// Empty for a value that a server may store in another form.
std::string mark_of(Json value) {
    constexpr std::size_t longest = 100;
    const auto text = value.key_text().value_or("");
    const bool is_plain = text.size() <= longest &&
                          text.find_first_of("<>&\n\t") == std::string::npos &&
                          text.find("  ") == std::string::npos;
    return (common::is_stable(value) || plugin::key_as_integer(text)) && is_plain
               ? common::lower_case(text)
               : "";
}

/// A list may hide records by a flag, such as `draft`, so the sample speaks only for its like.
bool has_same_flags(Json left, Json right) {
    const auto agrees = [](Json one, Json other) {
        for (const auto& [name, value] : one) {
            if (value.type() == Json::Type::boolean &&
                other[name.string()].text() != value.text()) {
                return false;
            }
        }
        return true;
    };
    return agrees(left, right) && agrees(right, left);
}

/// The field of the sample in which the items differ most, so that a row shows whose it is.
std::string telling_field(const Mapping& mapping, Json sample, const std::vector<Case*>& cases) {
    std::string best;
    std::pair<std::size_t, bool> best_rank;
    for (const auto& [member, value] : sample) {
        const auto name = member.string();
        std::set<std::string> marks;
        for (const auto* one : cases) {
            marks.insert(mark_of(Json(one->claim.change->item)[name]));
        }
        marks.erase("");
        const std::pair rank(marks.size(), value.type() == Json::Type::string);
        if (mapping.selects(name) && !mark_of(value).empty() && rank > best_rank) {
            best = name;
            best_rank = rank;
        }
    }
    return best;
}

/// The values to filter by, as a JSON array. Text is there in lower case too, as servers store it.
std::string filter_values(const std::vector<Json>& values) {
    std::set<std::string> all;
    for (const auto value : values) {
        all.emplace(value.text());
        all.insert(value.type() == Json::Type::string ? quote(mark_of(value)) : mark_of(value));
    }
    std::string list = "[";
    for (const auto& value : all) {
        append_part(list, "", value);
    }
    return list + ']';
}

}  // namespace

Task<> search_list(OperationContext context, std::vector<Case*> cases) {
    const auto& created = context.transport().facts().created;
    const auto known = created.find(&context.mapping());
    const auto sample = known != created.end() ? known->second : "";
    const auto field = telling_field(context.mapping(), Json(sample), cases);

    std::erase_if(cases, [&](const Case* one) {
        const Json item(one->claim.change->item);
        return mark_of(item[field]).empty() || !has_same_flags(item, Json(sample));
    });
    if (field.empty() || cases.empty()) {
        co_return;
    }
    std::vector<Json> values{Json(sample)[field]};
    for (const auto* one : cases) {
        values.push_back(Json(one->claim.change->item)[field]);
    }
    const auto list = filter_values(values);
    plugin::Query query;
    query.where.push_back({field, plugin::Condition::Compare::in, Json(list)});
    // One write's own error is not worth reading the whole list for.
    const auto has_own_error = [](const Case* one) {
        return one->claim.kind == Claim::Kind::failed;
    };
    if (std::ranges::all_of(cases, has_own_error) &&
        choose_list(context.mapping(), query).bindings.empty()) {
        co_return;
    }
    std::set<std::string> listed;
    try {
        auto reading = read_rows(context, query);
        const auto rows = co_await std::move(reading);
        for (const auto& row : rows) {
            listed.insert(common::lower_case(Json(row.text)[field].key_text().value_or("")));
        }
    } catch (const Error&) {
        co_return;
    }
    // A list that hides new records, or a server that rewrites the field, would lose the sample
    // too.
    if (listed.contains(mark_of(values.front()))) {
        for (std::size_t at = 0; at < cases.size(); ++at) {
            cases[at]->is_listed = listed.contains(mark_of(values[at + 1]));
        }
    }
}

}  // namespace sheaf::graphql
