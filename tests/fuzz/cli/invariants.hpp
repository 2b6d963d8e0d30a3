// What the command line's fuzz targets all check.
#pragma once

#include "formats/error_json.hpp"
#include "formats/json_syntax.hpp"
#include "fuzz/fuzz.hpp"
#include "fuzz/simdjson_limits.hpp"

#include <simdjson.h>

#include <string>

namespace sheaf::fuzz {

/// Whether the text is JSON. simdjson must agree, except that it refuses very large numbers and
/// very deep values.
inline bool is_json(std::string_view text) {
    static simdjson::dom::parser parser;
    const auto error = parser.parse(simdjson::padded_string(text)).error();
    const bool valid = cli::json_problem(text).empty();
    require(valid == (error == simdjson::SUCCESS) || exceeds_simdjson(error),
            "the JSON check agrees with simdjson");
    return valid;
}

inline void check_rejection(const Error& error) {
    require(error.code() == ErrorCode::bad_request, "what is malformed is a bad request");
    std::string line = "{";
    cli::append_error_members(line, error);
    require(is_json(line + '}') && line.find('\n') == std::string::npos,
            "an error prints as one line of JSON");
}

}  // namespace sheaf::fuzz
