// The description of a schema, as text that a test can compare.
#pragma once

#include "describe/describe.hpp"
#include "schema/sdl.hpp"

#include <doctest/doctest.h>

#include <string>
#include <string_view>

namespace sheaf::test::graphql {

class Described {
public:
    explicit Described(std::string_view sdl, bool declare = false)
        : json_(plugin::detail::DescriptionWriter::write(
              sheaf::graphql::describe::describe_schema(sheaf::graphql::read_sdl(sdl), declare))) {}

    /// The option at a path such as "todos.find", as JSON without quotes. It is empty if there is
    /// none, and starts with "#" if it is only a suggestion.
    [[nodiscard]] std::string operator[](std::string_view path) const {
        const auto value = Json(json_)["options"]["collections"].at_path(path);
        return (doubt(path).empty() ? "" : "#") + unquoted(value);
    }

    /// Why the option at a path is only a suggestion.
    [[nodiscard]] std::string doubt(std::string_view path) const {
        return comments("suggestion", pointer_to(path));
    }
    /// The comments above the option at a path, or with no path above all collections.
    [[nodiscard]] std::string comment(std::string_view path = {}) const {
        return comments("above", pointer_to(path));
    }

    /// The top-level settings of all collections.
    [[nodiscard]] std::string collections() const { return unquoted(Json(json_)["collections"]); }
    [[nodiscard]] std::string notes() const { return comments("inside", "/options/collections"); }

private:
    static std::string pointer_to(std::string_view path) {
        std::string pointer = path.empty() ? "/options/collections" : "/options/collections/";
        for (const char c : path) {
            pointer += c == '.' ? '/' : c;
        }
        return pointer;
    }

    static std::string unquoted(Json value) {
        std::string text(value.text());
        std::erase(text, '"');
        return text;
    }

    [[nodiscard]] std::string comments(std::string_view place, std::string_view pointer) const {
        std::string text;
        for (const auto& comment : Json(json_)["comments"]) {
            if (comment.value[place].is_string(pointer)) {
                text += comment.value["text"].string();
            }
        }
        return text;
    }

    std::string json_;
};

inline bool says(const std::string& text, std::string_view words) {
    return text.find(words) != std::string::npos;
}

}  // namespace sheaf::test::graphql
