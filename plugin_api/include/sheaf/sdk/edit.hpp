// Edits of a JSON object that keep every byte they do not touch.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/json.hpp>

#include <string>
#include <string_view>

namespace sheaf::plugin {

/// `object` with one top-level member set to `value`, which is JSON text. A new member goes first.
/// If the object repeats the name, only the first stays. Throws `bad_request` for any other value.
inline std::string with_member(Json object, std::string_view name, std::string_view value) {
    if (object.type() != Json::Type::object) {
        throw Error(ErrorCode::bad_request, "the item is not a JSON object");
    }
    const auto text = object.text();
    std::string out;
    out.reserve(text.size() + name.size() + value.size() + 4);

    std::size_t copied = 0;
    std::size_t previous_end = 0;
    for (const auto& member : object) {
        const auto start = static_cast<std::size_t>(member.value.text().data() - text.data());
        const auto end = start + member.value.text().size();
        if (member.name.is_string(name)) {
            if (copied == 0) {
                out.append(text.substr(0, start)).append(value);
            } else {
                out.append(text.substr(copied, previous_end - copied));
            }
            copied = end;
        }
        previous_end = end;
    }
    if (copied == 0) {
        out += '{';
        append_quoted(out, name);
        out.append(":").append(value).append(previous_end == 0 ? "" : ",");
        copied = 1;
    }
    out += text.substr(copied);
    return out;
}

}  // namespace sheaf::plugin
