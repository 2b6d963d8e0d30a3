#include <items/items.hpp>

#include <sheaf/sdk/number.hpp>

#include <algorithm>

namespace sheaf::common {

void ObjectWriter::add(std::string_view name, std::string_view value) {
    members_ += members_.empty() ? "" : ",";
    append_quoted(members_, name);
    members_.append(":").append(value);
}

Json member_at(Json value, std::string_view path) {
    if (path.empty()) {
        return value;
    }
    for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.', dot + 1)) {
        const auto inner = value[path.substr(0, dot)];
        if (const auto found = member_at(inner, path.substr(dot + 1)); found.exists()) {
            return found;
        }
    }
    return value[path];
}

std::string nest(std::string_view path, std::string value) {
    while (!path.empty()) {
        const auto dot = path.rfind('.');
        ObjectWriter outer;
        outer.add(path.substr(dot + 1), value);
        value = outer.text();
        path = path.substr(0, dot == std::string_view::npos ? 0 : dot);
    }
    return value;
}

// Recursion follows `sent`, whose depth the host has bounded.
bool holds(Json stored, Json sent) {
    using Type = Json::Type;
    if (sent.type() != stored.type()) {
        return sent.type() == Type::null && !stored.exists();
    }
    if (sent.type() == Type::string) {
        return sent.string() == stored.string();
    }
    if (sent.type() == Type::number) {
        return plugin::Number(sent) == plugin::Number(stored);
    }
    if (sent.type() != Type::object && sent.type() != Type::array) {
        return sent.text() == stored.text();
    }
    auto element = stored.begin();
    for (const auto& [name, value] : sent) {
        if (!holds(name.exists() ? stored[name.string()] : element->value, value)) {
            return false;
        }
        ++element;
    }
    return sent.type() == Type::object || element == Json::end();
}

bool holds_fields(Json stored, Json sent, std::string_view key_field) {
    for (const auto& [name, value] : sent) {
        if (!name.is_string(key_field) && !holds(stored[name.string()], value)) {
            return false;
        }
    }
    return true;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(), [](char c) {
        return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    });
    return lower;
}

bool has_padding(std::string_view text) {
    return !text.empty() && (static_cast<unsigned char>(text.front()) <= ' ' ||
                             static_cast<unsigned char>(text.back()) <= ' ');
}

}  // namespace sheaf::common
