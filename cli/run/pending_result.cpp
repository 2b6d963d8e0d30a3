#include "run/pending_result.hpp"

#include "formats/error_json.hpp"
#include "formats/json_syntax.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

Query query_of(const Operation& operation) {
    Query query;
    for (const auto& [field, compare, value] : operation.where) {
        if (compare) {
            query.where(field, *compare, value);
            continue;
        }
        std::vector<Scalar> values;
        for (const auto& element : value) {
            values.emplace_back(element.value);
        }
        query.where_in(field, values);
    }
    for (const auto& [field, order] : operation.order) {
        query.order_by(field, order);
    }
    if (operation.limit) {
        query.limit(*operation.limit);
    }
    if (operation.offset) {
        query.offset(*operation.offset);
    }
    if (operation.after.exists()) {
        query.after(operation.after);
    }
    return query;
}

void append_value(std::string& out, const std::optional<Item>& item) {
    out += "\"item\":";
    append_on_one_line(out, item ? item->text() : "null");
}

void append_value(std::string& out, const std::vector<Item>& items) {
    out += "\"items\":[";
    for (const auto& item : items) {
        out += &item == items.data() ? "" : ",";
        append_on_one_line(out, item.text());
    }
    out += ']';
}

/// Appends a success, or gives the error.
template <class T>
std::optional<Error> append_result(std::string& out, Future<T>&& future) {
    const auto result = std::move(future).try_get();
    if (!result) {
        return result.error();
    }
    out += "{\"ok\":true,";
    if constexpr (std::is_void_v<T>) {
        append_value(out, std::nullopt);
    } else {
        append_value(out, result.value());
    }
    out += '}';
    return std::nullopt;
}

std::optional<Error> append_result(std::string& /*out*/, const Error& error) {
    return error;
}

}  // namespace

PendingResult::PendingResult(std::size_t line, const Collection& collection,
                             const Operation& operation)
    : line_(line), state_(call(collection, operation)) {}

PendingResult::State PendingResult::call(const Collection& collection, const Operation& operation) {
    const auto& options = operation.options;
    const auto item = operation.item.text();
    switch (operation.type) {
        case Operation::Type::find: return collection.find_first(Key(operation.key), options);
        case Operation::Type::create: return collection.create(item, options);
        case Operation::Type::update: return collection.update(operation.key, item, options);
        case Operation::Type::upsert: return collection.upsert(item, options);
        case Operation::Type::remove: return collection.remove(operation.key, options);
        case Operation::Type::find_all_by:
            return collection.find_all_by(operation.where[0].field, operation.where[0].value,
                                          options);
        case Operation::Type::find_first:
            return collection.find_first(query_of(operation), options);
        case Operation::Type::find_many: break;
    }
    return collection.find_many(query_of(operation), options);
}

bool PendingResult::ready() const {
    return std::visit(
        [](const auto& state) {
            if constexpr (requires { state.ready(); }) {
                return state.ready();
            } else {
                return true;
            }
        },
        state_);
}

bool PendingResult::print(std::string& out) && {
    const auto error = std::visit(
        [&out](auto&& state) { return append_result(out, std::forward<decltype(state)>(state)); },
        std::move(state_));
    if (error) {
        out += R"({"ok":false,"error":{)";
        append_error_members(out, *error, "line " + std::to_string(line_) + ": ");
        out += "}}";
    }
    return !error;
}

}  // namespace sheaf::cli
