#include "wire/document.hpp"

#include <charconv>

namespace sheaf::graphql {
namespace {

/// The keywords and brackets of a request, and its place in an array.
constexpr std::size_t frame_size = 48;
/// No document has a million fields within a limit that matters.
constexpr std::size_t position_digits = 6;

/// Takes `prefix` and a number below `bound` off the front of `text`.
std::optional<std::size_t> take_position(std::string_view& text, std::string_view prefix,
                                         std::size_t bound) {
    if (!text.starts_with(prefix)) {
        return std::nullopt;
    }
    text.remove_prefix(prefix.size());
    std::size_t position = 0;
    const char* first = text.data();
    const auto [stop, error] = std::from_chars(first, first + text.size(), position);
    text.remove_prefix(static_cast<std::size_t>(stop - first));
    return error == std::errc{} && position < bound ? std::optional(position) : std::nullopt;
}

/// A document that is being filled.
struct DocumentBudget {
    [[nodiscard]] bool has_room(const Field& field, const Limits& limits) const noexcept {
        return count < limits.max_fields && size + field.size <= limits.max_body_size;
    }

    [[nodiscard]] bool is_safe_with(const Field& write, OnError on_error) const noexcept {
        if (on_error == OnError::rollback) {
            return true;
        }
        const bool may_hide_earlier = write.propagates_null() && needs_values;
        const bool may_be_hidden =
            propagates_null &&
            (on_error == OnError::unknown || (on_error == OnError::go_on && write.needs_value));
        return !may_hide_earlier && !may_be_hidden;
    }

    void add(const Field& field) noexcept {
        ++count;
        size += field.size;
        propagates_null = propagates_null || field.propagates_null();
        needs_values = needs_values || field.needs_value;
    }

    std::size_t count = 0;
    std::size_t size = frame_size;
    bool propagates_null = false;
    bool needs_values = false;
};

}  // namespace

Field::Field(const Route& of, const Signature& as, const Bindings& bindings)
    : route(&of), signature(&as) {
    size = position_digits + of.field.size() + quote(as.selection).size() + 3;
    values.reserve(of.arguments.size());
    for (std::size_t index = 0; index < of.arguments.size(); ++index) {
        const auto& argument = of.arguments[index];
        auto value = argument.value.fill(bindings);
        if (!value && argument.value.is_map() && as.types[index].ends_with('!')) {
            value = "{}";
        }
        if (value) {
            // The variable's name stands in its definition, its use and its value.
            const auto variable = position_digits + std::to_string(index).size() + 2;
            size +=
                3 * variable + as.types[index].size() + argument.name.size() + value->size() + 10;
        }
        values.push_back(std::move(value));
    }
}

std::size_t Document::size() const noexcept {
    auto total = frame_size;
    for (const auto* field : fields) {
        total += field->size;
    }
    return total;
}

std::string Document::render() const {
    std::string definitions = "(";
    std::string calls = "{";
    std::string variables = "{";
    for (std::size_t position = 0; position < fields.size(); ++position) {
        const auto& field = *fields[position];
        const auto number = std::to_string(position);
        std::string arguments = "(";
        for (std::size_t index = 0; index < field.values.size(); ++index) {
            if (const auto& value = field.values[index]) {
                const auto name = 'v' + number + '_' + std::to_string(index);
                append_part(definitions, '$' + name + ':', field.signature->types[index]);
                append_part(arguments, field.route->arguments[index].name + ":$", name);
                append_part(variables, '"' + name + "\":", *value);
            }
        }
        append_part(calls, 'f' + number + ':', field.route->field);
        calls += arguments.size() > 1 ? arguments + ')' : "";
        calls += field.signature->selection;
    }
    std::string text = writes() ? "mutation" : "query";
    text += definitions.size() > 1 ? definitions + ')' : "";
    text.append(calls) += '}';

    std::string body = R"({"query":)";
    append_quoted(body, text);
    return body.append(R"(,"variables":)").append(variables).append("}}");
}

std::optional<std::size_t> Document::position_of(Json alias) const {
    auto text = alias.text();
    const auto position = take_position(text, "\"f", fields.size());
    return text == "\"" ? position : std::nullopt;
}

std::optional<std::size_t> Document::position_named_in(std::string_view message) const {
    // Only the start counts: further on, the message may repeat a user's value.
    for (const auto* start : {"Variable \"$v", "Variable '$v", "Variable $v"}) {
        auto rest = message;
        const auto position = take_position(rest, start, fields.size());
        if (position && rest.starts_with('_')) {
            return position;
        }
    }
    return std::nullopt;
}

std::vector<Document> pack(const std::vector<Field*>& fields, const Settings& settings) {
    std::vector<Document> documents;
    DocumentBudget budget;
    for (auto* field : fields) {
        if (documents.empty() || !budget.has_room(*field, settings.limits) ||
            (field->route->writes() && !budget.is_safe_with(*field, settings.on_error))) {
            documents.emplace_back();
            budget = {};
        }
        documents.back().fields.push_back(field);
        budget.add(*field);
    }
    return documents;
}

}  // namespace sheaf::graphql
