// An error as results show it.
#pragma once

#include <sheaf/error.hpp>

#include <string>
#include <string_view>

namespace sheaf::cli {

/// Appends `"code":"...","message":"..."`, without braces. `prefix` goes before the message.
void append_error_members(std::string& out, const Error& error, std::string_view prefix = {});

/// Appends a message as a JSON string, which is valid even if a backend's words are not UTF-8.
void append_message(std::string& out, std::string message);

}  // namespace sheaf::cli
