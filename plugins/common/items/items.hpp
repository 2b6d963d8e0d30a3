// Building, searching and comparing the JSON of items.
#pragma once

#include <sheaf/json.hpp>

#include <string>
#include <string_view>

namespace sheaf::common {

class ObjectWriter {
public:
    /// `value` is JSON text.
    void add(std::string_view name, std::string_view value);
    [[nodiscard]] std::string text() const { return "{" + members_ + "}"; }

private:
    std::string members_;
};

/// The value at a dotted path, in which a member's own name may have dots, as "@odata.count" has.
/// An empty path gives `value` itself.
Json member_at(Json value, std::string_view path);

/// `value` inside objects, so that it stands at that dotted path.
std::string nest(std::string_view path, std::string value);

/// Whether `stored` is `sent` as a server would write it back. It may have gained members.
bool holds(Json stored, Json sent);
/// The same for every field of `sent` but its key.
bool holds_fields(Json stored, Json sent, std::string_view key_field);

std::string lower_case(std::string_view text);
/// Whether it begins or ends with a space or a control character, which servers often trim.
bool has_padding(std::string_view text);

}  // namespace sheaf::common
