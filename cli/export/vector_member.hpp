// How a document and its vector make one row of a file.
//
// The vector is the member "_sheaf_vector". An item's own member of that name, or of that name with
// more underscores in front, has one underscore more in the row.
#pragma once

#include <sheaf/json.hpp>

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// `item` is an object. An empty vector adds no member.
std::string document_row(std::string_view item, std::span<const float> vector);

struct DocumentParts {
    std::string item;
    std::vector<float> vector;
};

/// Undoes `document_row`. The vector may also be null or empty, or JSON text in a string, as in a
/// table's cell. Throws `bad_request`.
DocumentParts document_parts(std::string_view row);

}  // namespace sheaf::cli
