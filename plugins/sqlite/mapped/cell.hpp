// Between a stored value and an item's field.
//
// Any column can hold a value of any storage class, and some different values give the same field:
// a BLOB and its base64 as TEXT, for one. A page tells those apart by a note in `_sheaf_types`.
#pragma once

#include "db/parameters.hpp"
#include "mapped/column.hpp"

#include <sheaf/json.hpp>
#include <sheaf/sdk/setup.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

inline constexpr std::string_view types_member = "_sheaf_types";

/// Appends a stored value as JSON. Text is not checked for being UTF-8.
void append_json(std::string& out, const Column& column, sqlite3_value* value,
                 const plugin::Host& host);

/// Whether it is JSON that no write would take back, since it repeats a name or is nested too
/// deeply. A page gives that as a string, with the note "text".
bool is_unwritable_json(const Column& column, sqlite3_value* value, const plugin::Host& host);

/// What `to_value` needs beside the field to give this value back, as JSON; mostly nothing.
std::string type_note(const Column& column, sqlite3_value* value, const plugin::Host& host);

/// What to store for a field. Throws `bad_request` if the column cannot hold it. A note that does
/// not fit the field is ignored.
Value to_value(const Column& column, Json field, Json note = {});

/// Every value other than NULL that gives this scalar, the usual one first. Not for JSON columns.
std::vector<Value> values_equal_to(const Column& column, Json scalar);

/// Whether two fields of a column stand for the same stored value.
bool is_same_field(Json a, Json b);

}  // namespace sheaf::sqlite
