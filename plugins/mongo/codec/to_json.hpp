// BSON as JSON: relaxed Extended JSON, without spaces.
#pragma once

#include "codec/value.hpp"

#include <string>
#include <string_view>

namespace sheaf::mongo {

/// All of these throw `unsupported` for what JSON cannot hold. The message lacks its subject.
void append_json(std::string& out, const Value& value);
/// As a JSON string, with the short escapes where there are any.
void append_string(std::string& out, std::string_view text);
std::string to_json(const Value& value);

}  // namespace sheaf::mongo
