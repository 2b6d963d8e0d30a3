#include "mapping/pattern.hpp"

#include <utility>

namespace sheaf::graphql {

Pattern::Pattern(const plugin::Option& option, const Visitor& visit) : text_(option.json().text()) {
    const auto type = option.json().type();
    if (type == Json::Type::string) {
        const auto text = option.string();
        if (text.starts_with('$')) {
            kind_ = Kind::placeholder;
            text_ = text.substr(1);
            visit(text_, option);
        } else if (text.starts_with("\\$")) {
            text_ = quote(text.substr(1));
        }
    }
    for (const auto& child : option.children()) {
        kind_ = type == Json::Type::object ? Kind::map : Kind::list;
        Pattern part(child, visit);
        part.label_ = is_map() ? quote(child.name()) + ':' : "";
        parts_.push_back(std::move(part));
    }
}

std::optional<std::string> Pattern::fill(const Bindings& bindings) const {
    if (kind_ == Kind::literal) {
        return text_;
    }
    if (kind_ == Kind::placeholder) {
        const auto found = bindings.find(text_);
        return found != bindings.end() ? std::optional(found->second) : std::nullopt;
    }
    std::string out = is_map() ? "{" : "[";
    for (const auto& part : parts_) {
        if (const auto value = part.fill(bindings)) {
            append_part(out, part.label_, *value);
        }
    }
    if (out.size() == 1) {
        return std::nullopt;
    }
    out += is_map() ? '}' : ']';
    return out;
}

void append_part(std::string& out, std::string_view label, std::string_view part) {
    if (!out.ends_with('{') && !out.ends_with('[') && !out.ends_with('(')) {
        out += ',';
    }
    out.append(label).append(part);
}

}  // namespace sheaf::graphql
