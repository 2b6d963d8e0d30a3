// JSON objects as the rows of a table.
#pragma once

#include <sheaf/json.hpp>

#include <string>
#include <unordered_map>
#include <vector>

namespace sheaf::cli {

class CsvWriter {
public:
    explicit CsvWriter(char delimiter) : delimiter_(delimiter) {}

    /// Does nothing for a name that is a column already. Throws `too_large` for too many.
    void add_column(const std::string& name);

    /// Both give a line without its end.
    [[nodiscard]] std::string header() const;
    /// Null and missing fields are empty cells; arrays and objects are JSON text.
    [[nodiscard]] std::string row(Json object);

    /// Whether a row had a field that is no column.
    [[nodiscard]] bool left_out_fields() const { return left_out_fields_; }

private:
    char delimiter_;
    std::vector<std::string> names_;
    std::unordered_map<std::string, std::size_t> positions_;
    std::vector<Json> cells_;
    bool left_out_fields_ = false;
};

}  // namespace sheaf::cli
