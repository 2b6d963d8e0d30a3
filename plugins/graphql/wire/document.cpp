#include "wire/document.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <set>
#include <utility>

namespace sheaf::graphql {
namespace {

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

std::optional<std::size_t> position_in(Json alias, std::string_view prefix, std::size_t bound) {
    auto text = alias.text();
    const auto position = take_position(text, prefix, bound);
    return text == "\"" ? position : std::nullopt;
}

/// Equal for two fields whose parents are called alike.
std::string parents_of(const Field& field) {
    const auto& route = *field.route;
    std::string text;
    for (std::size_t depth = 0; depth + 1 < route.path.size(); ++depth) {
        text += route.path[depth] + '(';
        for (std::size_t index = 0; index < route.arguments.size(); ++index) {
            if (route.arguments[index].depth == depth && field.values[index]) {
                append_part(text, route.arguments[index].name + ':', *field.values[index]);
            }
        }
        text += ')';
    }
    return text;
}

class DocumentText {
public:
    /// Appends the field of the route's path at `depth`, with its arguments.
    void add_call(const Field& field, std::size_t position, std::size_t depth) {
        const auto& route = *field.route;
        std::string arguments = "(";
        for (std::size_t index = 0; index < field.values.size(); ++index) {
            const auto& value = field.values[index];
            if (value && route.arguments[index].depth == depth) {
                const auto name = 'v' + std::to_string(position) + '_' + std::to_string(index);
                append_part(definitions_, '$' + name + ':', field.signature->types[index]);
                append_part(arguments, route.arguments[index].name + ":$", name);
                append_part(variables_, '"' + name + "\":", *value);
            }
        }
        calls_ += route.path[depth];
        calls_ += arguments.size() > 1 ? arguments + ')' : "";
    }

    void add_field(const Field& field, std::size_t position, std::string_view directive) {
        add_alias('f', position);
        add_call(field, position, field.route->path.size() - 1);
        calls_.append(directive).append(field.signature->selection);
        fragments_.insert(field.route->fragments.begin(), field.route->fragments.end());
    }

    void add_alias(char letter, std::size_t position) {
        append_part(calls_, "", letter + std::to_string(position) + ':');
    }
    void add_text(std::string_view text) { calls_ += text; }

    [[nodiscard]] std::string request(bool writes) const {
        std::string text = writes ? "mutation" : "query";
        text += definitions_.size() > 1 ? definitions_ + ')' : "";
        text.append(calls_) += '}';
        for (const auto fragment : fragments_) {
            text += fragment;
        }
        std::string body = R"({"query":)";
        append_quoted(body, text);
        return body.append(R"(,"variables":)").append(variables_).append("}}");
    }

private:
    std::string definitions_ = "(";
    std::string calls_ = "{";
    std::string variables_ = "{";
    std::set<std::string_view> fragments_;
};

}  // namespace

Field::Field(const Route& of, const Signature& as, const Bindings& bindings)
    : route(&of), signature(&as), size(quote(as.selection).size()) {
    for (const auto& name : of.path) {
        size += position_digits + name.size() + 3;
    }
    for (const auto& fragment : of.fragments) {
        size += quote(fragment).size();
    }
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

Document::Document(std::vector<const Field*> fields)
    : fields_(std::move(fields)), children_(fields_.size()) {
    std::map<std::string, std::size_t> firsts;
    for (std::size_t position = 0; position < fields_.size(); ++position) {
        if (fields_[position]->route->path.size() == 1) {
            continue;
        }
        // Only root fields run one after another, so each write has parents of its own.
        const auto first =
            writes() ? position
                     : firsts.emplace(parents_of(*fields_[position]), position).first->second;
        children_[first].push_back(position);
    }
}

std::string Document::render(bool skipped) const {
    const std::string_view directive = skipped ? "@skip(if:true)" : "";
    DocumentText text;
    for (std::size_t position = 0; position < fields_.size(); ++position) {
        const auto& field = *fields_[position];
        const auto parents = field.route->path.size() - 1;
        if (parents == 0) {
            text.add_field(field, position, directive);
        } else if (!children_[position].empty()) {
            text.add_alias('p', position);
            for (std::size_t depth = 0; depth < parents; ++depth) {
                text.add_call(field, position, depth);
                text.add_text(depth == 0 ? directive : "");
                text.add_text("{");
            }
            for (const auto child : children_[position]) {
                text.add_field(*fields_[child], child, "");
            }
            text.add_text(std::string(parents, '}'));
        }
    }
    return text.request(writes());
}

std::optional<std::size_t> Document::position_of(Json alias) const {
    return position_in(alias, "\"f", fields_.size());
}

std::vector<std::size_t> Document::positions_under(Json alias) const {
    const auto first = position_in(alias, "\"p", fields_.size());
    return first ? children_[*first] : std::vector<std::size_t>();
}

std::optional<std::size_t> Document::position_named_in(std::string_view message) const {
    // Only the start counts: further on, the message may repeat a user's value.
    for (const auto* start : {"Variable \"$v", "Variable '$v", "Variable $v", "Variable 'v"}) {
        auto rest = message;
        const auto position = take_position(rest, start, fields_.size());
        if (position && rest.starts_with('_')) {
            return position;
        }
    }
    return std::nullopt;
}

bool DocumentBudget::has_room(const Field& field) const {
    return count_ == 0 || (count_ < std::min(max_fields_, facts_->fields.of(*field.route)) &&
                           size_ + field.size <= limits_->max_body_size);
}

void DocumentBudget::add(const Field& field) {
    ++count_;
    size_ += field.size;
    max_fields_ = std::min(max_fields_, facts_->fields.of(*field.route));
}

}  // namespace sheaf::graphql
