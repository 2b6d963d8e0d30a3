// Checking and writing JSON text.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::cli {

struct SyntaxError {
    std::size_t offset = 0;
    std::string_view cause;
};

/// The first place at which `text` is not one JSON value. It does not check the encoding.
///
/// simdjson cannot serve here: it does not say where a fault is, and it refuses numbers that fit
/// no machine type, which Sheaf keeps as they are written.
std::optional<SyntaxError> find_syntax_error(std::string_view text);

/// Why `text` is not one JSON value in UTF-8, with the column; empty if it is one.
/// The line is named too if the text has several, counted from `first_line`.
std::string json_problem(std::string_view text, std::size_t first_line = 1);

/// Calls sheaf::append_quoted with the short escapes that people expect to read, such as \n.
void append_string(std::string& out, std::string_view text);

/// Appends valid JSON. If it has line breaks, the spacing between its tokens is dropped.
void append_on_one_line(std::string& out, std::string_view json);

}  // namespace sheaf::cli
