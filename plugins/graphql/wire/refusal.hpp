// Recognises the replies with which a server turns a whole document down. No I/O.
#pragma once

#include "wire/response.hpp"

#include <chrono>
#include <cstddef>
#include <optional>

namespace sheaf::graphql {

/// Whether the body of a reply shows that fields have run, whatever its status.
bool shows_execution(Json body);

/// Whether the server refused the document for its aliases, tokens or cost.
bool is_over_limit(const Response& response);
/// How many of the `count` parts of a refused document to try next. `count` must be above 1.
std::size_t smaller_size(const Response& response, std::size_t count);

/// Whether the errors are of the kind that only parsing and validation give.
bool is_validation_failure(const Response& response, const ErrorRules& rules);
/// Whether each error points into the document, as those of validation do.
bool has_locations(const Response& response);

/// Whether a server that wanted an array, or wanted none, could have answered so.
bool may_be_about_form(const Response& response);

/// Whether a rate limit kept the whole document from running.
bool is_throttled(const Response& response, const ErrorRules& rules);
/// How long the server asks to be left alone, if it says so.
std::optional<std::chrono::milliseconds> pause_of(const Response& response);

}  // namespace sheaf::graphql
