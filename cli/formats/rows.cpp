#include "formats/rows.hpp"

#include "formats/csv_rows.hpp"
#include "formats/json_rows.hpp"
#include "formats/json_syntax.hpp"
#include "text/fatal_error.hpp"
#include "text/gzip.hpp"
#include "text/spelling.hpp"

#include <limits>
#include <utility>

namespace sheaf::cli {
namespace {

constexpr std::string_view blank = " \t\r\n";
constexpr std::size_t sample_size = std::size_t{1} << 20U;

void require_text(std::string_view start) {
    constexpr std::size_t tar_magic_offset = 257;
    if (start.substr(0, start.find_first_of("\r\n")).find('\0') == std::string_view::npos) {
        return;
    }
    if (start.substr(std::min(tar_magic_offset, start.size())).starts_with("ustar")) {
        throw FatalError("this is a tar archive, not text; unpack it first");
    }
    throw FatalError(
        "the first line has zero bytes, so this is a binary file, or text that needs --encoding");
}

/// Whether a first line that is a whole object has more text behind it.
bool has_several_lines(std::string_view text) {
    const auto end = text.find_first_of("\r\n");
    return text.starts_with('{') && text.find_first_not_of(blank, end) != std::string_view::npos &&
           !find_syntax_error(text.substr(0, end));
}

std::string detect_format(std::string_view text, const RowOptions& options) {
    text.remove_prefix(std::min(text.find_first_not_of(blank), text.size()));
    const bool any_value = options.key.empty();
    if (!options.member.empty()) {
        return "json";
    }
    if (options.format == "jsonl") {
        return text.starts_with('[') && !any_value ? "json" : "jsonl";
    }
    if (options.format == "json" || (options.format.empty() && text.starts_with('{'))) {
        return has_several_lines(text) ? "jsonl" : "json";
    }
    if (!options.format.empty()) {
        return options.format;
    }
    if (any_value && !text.empty()) {
        throw FatalError("for a list, the content does not tell the format; name it with --format");
    }
    return text.starts_with('[') ? "json" : "csv";
}

}  // namespace

std::string format_of(std::string_view file_name) {
    file_name = without_gzip_ending(file_name);
    const auto dot = file_name.rfind('.');
    auto ending = dot == std::string_view::npos ? "" : lower_case(file_name.substr(dot + 1));
    if (ending == "csv" || ending == "tsv" || ending == "json" || ending == "jsonl") {
        return ending;
    }
    if (ending == "ndjson") {
        return "jsonl";
    }
    return ending == "tab" ? "tsv" : "";
}

std::unique_ptr<RowReader> open_rows(TextInput& input, RowOptions options) {
    input.expect_row(options.max_bytes);
    input.fill_to(sample_size);
    require_text(input.text());
    options.format = detect_format(input.text().substr(0, sample_size), options);
    if (options.format == "jsonl") {
        return read_json_lines(input, std::move(options));
    }
    if (options.format == "json") {
        return read_json(input, std::move(options));
    }
    return read_table(input, std::move(options));
}

std::size_t max_line_bytes_for(std::size_t item_bytes) {
    return std::min(item_bytes, std::numeric_limits<std::size_t>::max() / 4) +
           (std::size_t{64} << 10U);
}

std::string too_long_message(std::size_t max_bytes) {
    return "it is longer than the " + std::to_string(max_bytes) +
           " bytes that limits.item_bytes leaves room for";
}

}  // namespace sheaf::cli
