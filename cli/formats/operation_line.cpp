#include "formats/operation_line.hpp"

#include "formats/json_syntax.hpp"
#include "formats/members.hpp"
#include "text/spelling.hpp"

#include <array>

namespace sheaf::cli {
namespace {

using Type = Json::Type;

// These three are in the order of their enums.
constexpr auto op_names = std::to_array<std::string_view>(
    {"find", "create", "update", "upsert", "delete", "find_all_by", "find_many"});
constexpr auto comparisons =
    std::to_array<std::string_view>({"eq", "ne", "lt", "lte", "gt", "gte", "in"});
constexpr auto policies = std::to_array<std::string_view>(
    {"cache-first", "cache-and-fetch", "fetch-only", "cache-only", "no-cache"});

constexpr auto member_names = std::to_array<std::string_view>(
    {"op", "collection", "group", "batch", "fetch_policy", "params", "meta", "timeout", "key",
     "item", "field", "value", "where", "order", "limit", "offset", "after"});
constexpr auto for_any_op = std::span(member_names).first(8);

Json scalar(const std::string& field, Json value) {
    if (value.type() == Type::array || value.type() == Type::object) {
        reject(
            excerpt(field) + " can only be compared with a string, a number, true, false or " +
            R"(null; for one of several values, write {"in": [...]} in the "where" of a find_many)");
    }
    return value;
}

void read_conditions(const std::string& field, Json value, Operation& operation) {
    if (value.type() != Type::object) {
        operation.where.push_back({field, Compare::eq, scalar(field, value)});
        return;
    }
    if (value.begin() == Json::end()) {
        reject("the condition on " + excerpt(field) + " is empty");
    }
    for (const auto& [name, operand] : value) {
        const auto index = index_of_name("comparison", name.string(), comparisons);
        if (comparisons[index] != "in") {
            operation.where.push_back({field, static_cast<Compare>(index), scalar(field, operand)});
            continue;
        }
        if (operand.type() != Type::array) {
            reject("\"in\" on " + excerpt(field) + " must be an array");
        }
        for (const auto& element : operand) {
            scalar(field, element.value);
        }
        operation.where.push_back({field, std::nullopt, operand});
    }
}

Operation::Ordering read_ordering(Json value) {
    if (value.type() != Type::string) {
        reject(R"("order" must be a field or an array of fields, )"
               R"(with a "-" before each that descends)");
    }
    const auto text = value.string();
    const bool descends = text.starts_with('-');
    return {text.substr(descends || text.starts_with('+') ? 1 : 0),
            descends ? Order::descending : Order::ascending};
}

void read_query(const Members& members, Operation& operation) {
    for (const auto& [field, value] : members.optional("where", Type::object)) {
        read_conditions(field.string(), value, operation);
    }
    if (const auto order = members["order"]; order.type() == Type::array) {
        for (const auto& element : order) {
            operation.order.push_back(read_ordering(element.value));
        }
    } else if (order.exists() && order.type() != Type::null) {
        operation.order.push_back(read_ordering(order));
    }
    operation.limit = members.count("limit");
    operation.offset = members.count("offset");
    if (const auto after = members["after"]; after.exists() && after.type() != Type::null) {
        operation.after = members.key("after");
    }
}

CallOptions read_options(const Members& members) {
    CallOptions options;
    options.batch = members.flag("batch", true);
    if (const auto group = members.optional("group", Type::string); group.exists()) {
        options.group = group.string();
    }
    if (const auto policy = members.optional("fetch_policy", Type::string); policy.exists()) {
        options.fetch_policy =
            static_cast<FetchPolicy>(index_of_name("fetch policy", policy.string(), policies));
    }
    options.params = members.optional("params", Type::object).text();
    for (const auto& [name, value] : members.optional("meta", Type::object)) {
        if (value.type() != Type::string) {
            reject("the values in \"meta\" must be strings");
        }
        options.meta.emplace_back(name.string(), value.string());
    }
    options.timeout = members.duration("timeout");
    return options;
}

}  // namespace

Operation parse_operation(std::string_view line) {
    if (const auto text = trim(line); text.starts_with('[') || text == "{") {
        reject("expected JSON Lines, with one whole object on each line; jq -c can convert a file");
    }
    if (const auto problem = json_problem(line); !problem.empty()) {
        reject(problem);
    }
    const Members members(Json(line), member_names);
    const auto name = members.required("op", Type::string).string();

    Operation operation;
    operation.type = static_cast<Operation::Type>(index_of_name("op", name, op_names));
    if (name == "find" && members["where"].exists() && !members["key"].exists()) {
        operation.type = Operation::Type::find_first;
    }
    operation.collection = members.required("collection", Type::string).string();
    operation.options = read_options(members);

    switch (operation.type) {
        case Operation::Type::find:
        case Operation::Type::remove:
            operation.key = members.key("key");
            members.allow_only(name + " by key", {"key"}, for_any_op);
            break;
        case Operation::Type::create:
        case Operation::Type::upsert:
            members.allow_only(name, {"item"}, for_any_op);
            operation.item = members.required("item", Type::object);
            break;
        case Operation::Type::update:
            members.allow_only(name, {"key", "item"}, for_any_op);
            operation.key = members.key("key");
            operation.item = members.required("item", Type::object);
            break;
        case Operation::Type::find_all_by: {
            members.allow_only(name, {"field", "value"}, for_any_op);
            const auto field = members.required("field", Type::string).string();
            if (!members["value"].exists()) {
                reject("\"value\" is missing");
            }
            operation.where.push_back({field, Compare::eq, scalar(field, members["value"])});
            break;
        }
        case Operation::Type::find_first:
            members.allow_only(name, {"where", "order", "offset", "after"}, for_any_op);
            read_query(members, operation);
            break;
        case Operation::Type::find_many:
            members.allow_only(name, {"where", "order", "limit", "offset", "after"}, for_any_op);
            read_query(members, operation);
            break;
    }
    return operation;
}

}  // namespace sheaf::cli
