// Finds the records in a reply, and the errors that stand in their place.
#pragma once

#include "options/routes.hpp"
#include "wire/paging.hpp"

#include <http/message.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// What an object says if it is read as an error. A record can have the same members.
struct Complaint {
    /// 0 if it names none.
    int status = 0;
    /// Whether it has no members but a key and those of an error.
    bool is_bare = false;
};

/// `object` may be unchecked text.
std::optional<Complaint> complaint_in(Json object, std::string_view key_field);

struct Row {
    std::string key;
    /// The item, out of its envelope.
    std::string text;
    bool key_is_integer = false;
    std::optional<Complaint> complaint{};
};

/// An element of a list that is an error and has no key.
struct FailedRow {
    std::size_t position = 0;
    std::string text;
    int status = 0;
};

struct Page {
    std::vector<Row> rows;
    std::vector<FailedRow> failures;
    Continuation continuation;
    /// The member `type` of the first record, if it has an envelope.
    std::string type;
};

/// In these, `body` is the reply's if that is valid JSON, and otherwise missing.
/// Nothing, unless `rows` leads to an array of which every element has a key or is an error.
std::optional<Page> read_page(Json body, std::string_view rows, const http::Reply& reply,
                              const Routes& routes, std::string_view key_field);
std::optional<Row> read_row(Json body, const Routes& routes, std::string_view key_field);

/// The dotted path at which a reply has a list of records, or a single record, whatever the options
/// say. Nothing unless there is just one such place.
std::optional<std::string> guess_rows(Json body, std::string_view key_field);
std::optional<std::string> guess_item(Json body, std::string_view key_field);

}  // namespace sheaf::rest
