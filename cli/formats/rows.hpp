// The rows of a file that is imported, each as JSON, whatever the file's format.
#pragma once

#include "formats/csv_record.hpp"
#include "formats/declared_columns.hpp"
#include "text/text_input.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

struct Row {
    /// Where it starts, from 1.
    std::size_t line = 0;
    /// Valid JSON, until the reader is used again.
    std::string_view json;
    /// If this is not empty, the row is bad and has no JSON.
    std::string problem;
};

class RowReader {
public:
    RowReader() = default;
    RowReader(const RowReader&) = delete;
    RowReader& operator=(const RowReader&) = delete;
    virtual ~RowReader() = default;

    /// False at the end. Throws FatalError for what is wrong with the file as a whole.
    virtual bool next(Row& row) = 0;
};

struct RowOptions {
    /// "csv", "tsv", "json" or "jsonl"; or empty, to tell from the content.
    std::string format{};
    std::size_t max_bytes = std::size_t{16} << 20U;

    /// The column or member that holds the key, in any letter case; empty if rows have no keys.
    std::string key{};
    /// The name that it gets in the row's JSON.
    std::string key_field{};
    /// Whether a table must have that column.
    bool key_required = false;

    /// JSON: the member of the top-level object whose array holds the rows.
    std::string member{};
    /// JSON: a top-level object without the key is a map, and gives {"key", "value"} rows.
    bool maps = false;

    /// Tables. What is not given is detected.
    std::optional<char> delimiter{};
    std::optional<std::size_t> header_line{};
    std::optional<Quotes> quotes{};
    /// Names for the columns. The file then has no header, unless `header_line` gives one.
    std::vector<std::string> columns{};
    /// These columns are read by their types, and the others as text or, with `types`, by guess.
    std::vector<DeclaredColumn> declared{};
    bool types = false;
    std::vector<std::string> keep_text{};
    /// The decimal mark of numbers, if it is known.
    std::optional<char> decimal{};
    /// A table whose only column is "value" gives the cells themselves.
    bool bare_values = false;

    /// Holds the text that was read ahead to settle a decimal mark or the use of backslashes.
    std::function<std::unique_ptr<Spool>()> make_spool = [] {
        return std::make_unique<MemorySpool>();
    };
    /// Is called with a message for each thing that was assumed of the file.
    std::function<void(const std::string&)> on_assumption = [](const std::string&) {};
};

/// The format that a file's name promises, or nothing. An ending ".gz" is passed over.
std::string format_of(std::string_view file_name);

/// Throws FatalError.
std::unique_ptr<RowReader> open_rows(TextInput& input, RowOptions options);

/// How long a line may be that holds an item of that size.
std::size_t max_line_bytes_for(std::size_t item_bytes);
/// The problem of a row that is above `max_bytes`.
std::string too_long_message(std::size_t max_bytes);

}  // namespace sheaf::cli
