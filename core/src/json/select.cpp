#include "json/select.hpp"

#include "json/check.hpp"

#include <sheaf/sdk/predicate.hpp>

#include <algorithm>
#include <compare>
#include <initializer_list>
#include <string>

namespace sheaf::detail {
namespace {

using Type = Json::Type;

struct Candidate {
    Json item;
    std::string key;
    std::vector<plugin::FieldValue> order;
};

void require_query(bool holds, const std::string& reason) {
    if (!holds) {
        throw Error(ErrorCode::bad_request, "invalid query: " + reason);
    }
}

void check_object(Json object, const char* what, std::initializer_list<std::string_view> names) {
    require_query(object.type() == Type::object, what + std::string(" must be a JSON object"));
    for (const auto& member : object) {
        require_query(std::ranges::find(names, member.name.string()) != names.end(),
                      what + (" has the unknown member " + std::string(member.name.text())));
    }
}

void check_field(Json field) {
    require_query(field.type() == Type::string && !field.is_string(""), "a field needs a name");
}

void check_scalar(Json value, Json field) {
    require_query(
        value.type() != Type::array && value.type() != Type::object && !check_json(value.text()),
        std::string(field.text()) +
            " can only be compared with null, a boolean, a finite number or a string");
}

void check_condition(Json condition) {
    check_object(condition, "a condition", {"field", "compare", "value"});
    const auto field = condition["field"];
    const auto value = condition["value"];
    check_field(field);
    require_query(condition["compare"].type() == Type::string, "a condition needs a comparison");
    if (!condition["compare"].is_string("in")) {
        check_scalar(value, field);
        return;
    }
    require_query(value.type() == Type::array, "\"in\" needs an array of values");
    for (const auto& element : value) {
        check_scalar(element.value, field);
    }
}

void check_parts(Json query) {
    const auto where = query["where"];
    const auto order = query["order"];
    require_query(where.type() == Type::array, "\"where\" must be an array of conditions");
    require_query(!order.exists() || order.type() == Type::array, "\"order\" must be an array");
    for (const auto& condition : where) {
        check_condition(condition.value);
    }
    for (const auto& ordering : order) {
        check_object(ordering.value, "an order", {"field", "descending"});
        check_field(ordering.value["field"]);
        const auto descending = ordering.value["descending"];
        require_query(!descending.exists() || descending.type() == Type::boolean,
                      "\"descending\" must be true or false");
    }
    if (const auto after = query["after"]; after.exists()) {
        require_query(after.key_text().has_value(),
                      "\"after\" must be a string or a 64-bit integer");
        require_query(order.begin() == Json::end(),
                      "\"after\" pages in key order, so it cannot be combined with an order");
    }
    try {
        plugin::read_query(query);
    } catch (const Error& error) {
        require_query(false, error.what());
    }
}

}  // namespace

void check_query(Json query) {
    check_object(query, "it", {"where", "order", "limit", "offset", "after"});
    check_parts(query);
}

void check_page_query(Json query) {
    for (const std::string_view name : {"order", "limit", "offset", "after"}) {
        if (query[name].exists()) {
            throw Error(ErrorCode::unsupported, "a query with a cursor cannot have " + quote(name));
        }
    }
    check_object(query, "it", {"where", "cursor"});
    check_parts(query);
}

std::vector<Json> select(Json query, std::string_view key_field, const std::vector<Json>& items) {
    const auto parts = plugin::read_query(query);
    const plugin::Predicate predicate(parts, key_field);

    std::vector<Candidate> rows;
    for (const auto item : items) {
        if (!predicate.matches(item)) {
            continue;
        }
        Candidate row{item, item[key_field].key_text().value_or(""), {}};
        for (const auto& ordering : parts.order) {
            row.order.emplace_back(plugin::field_of(item, ordering.field, key_field));
        }
        rows.push_back(std::move(row));
    }

    std::stable_sort(rows.begin(), rows.end(), [&](const Candidate& a, const Candidate& b) {
        for (std::size_t i = 0; i < parts.order.size(); ++i) {
            if (const auto order = a.order[i] <=> b.order[i]; std::is_neq(order)) {
                return std::is_lt(order) != parts.order[i].descending;
            }
        }
        return a.key < b.key;
    });

    std::vector<Json> page;
    for (auto i = parts.offset; i < rows.size() && page.size() != parts.limit; ++i) {
        page.push_back(rows[static_cast<std::size_t>(i)].item);
    }
    return page;
}

}  // namespace sheaf::detail
