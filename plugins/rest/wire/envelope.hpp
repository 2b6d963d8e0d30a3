// Between Sheaf's flat items and records in an envelope, such as JSON:API's.
#pragma once

#include "options/routes.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::rest {

/// The item in a record from the server. Without an envelope, that is its text, byte for byte.
std::string unwrap_record(const Envelope& envelope, Json record, std::string_view key_field);

/// `fields` as a record for the server, without the envelope's `body` around it.
std::string wrap_record(const Envelope& envelope, Json fields, std::string_view key_field,
                        std::optional<std::string_view> key, std::string_view type);

}  // namespace sheaf::rest
