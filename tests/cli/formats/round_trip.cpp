// A seeded property: with declared columns, the reader gives back what the writer was given.
#include "formats/csv_writer.hpp"
#include "formats/json_syntax.hpp"
#include "formats/rows.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cstdlib>
#include <random>

namespace sheaf::test {
namespace {

using cli::DeclaredColumn;

unsigned long setting(const char* variable, unsigned long otherwise) {
    const char* text = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe): no other thread.
    return text == nullptr ? otherwise : std::stoul(text);
}

std::string json_string(std::string_view text) {
    std::string json;
    cli::append_string(json, text);
    return json;
}

/// The first column is the key.
struct DrawnTable {
    std::vector<DeclaredColumn> columns;
    std::vector<std::string> rows;
};

class TableGenerator {
public:
    explicit TableGenerator(unsigned long seed) : random_(seed) {}

    std::size_t below(std::size_t bound) { return random_() % bound; }

    DrawnTable table() {
        constexpr auto names =
            std::to_array<std::string_view>({"id", "ID", "a", "b c", " d", "e,f", "g\"", "=h", "#i",
                                             "12", "j\nk", "\xEF\xBB\xBFl"});
        DrawnTable table;
        const auto first = below(2) * below(names.size());
        for (std::size_t i = 0, count = 1 + below(4); i < count; ++i) {
            table.columns.push_back({std::string(names[(first + i) % names.size()]),
                                     static_cast<DeclaredColumn::Type>(below(5)),
                                     i > 0 && below(3) > 0,
                                     {}});
        }
        for (auto count = 1 + below(6); count > 0; --count) {
            table.rows.push_back(row(table.columns));
        }
        return table;
    }

private:
    std::string_view one_of(std::initializer_list<std::string_view> choices) {
        return choices.begin()[below(choices.size())];
    }

    std::string text() {
        std::string text;
        for (auto count = below(2) == 0 ? 1 : below(8); count > 0; --count) {
            text +=
                below(2) == 0
                    ? one_of({",", "\t", "\n", "\n", "\r", "\r\n", "\"", "\\", "x", "x", " "})
                    : one_of({"",      "'",       "=",      "-",         "+",          ";",
                              "|",     "12",      "007",    "1.50",      "53.388",     "1,5",
                              "1,250", "1.234,5", "1 234",  "1.234.567", ".5",         "1e3",
                              "null",  "NULL",    "\\N",    "true",      "no",         "[1]",
                              "{",     "sep=;",   "\u00A0", "\uFEFF",    "\u2212\x37", "\u00FC"});
        }
        return text;
    }

    /// Any column can hold any value, as in SQLite.
    std::string value(DeclaredColumn::Type type) {
        using enum DeclaredColumn::Type;
        switch (below(4) == 0 ? static_cast<DeclaredColumn::Type>(below(5)) : type) {
            case string: return json_string(text());
            case boolean: return std::string(one_of({"true", "false"}));
            case json:
                return below(2) == 0 ? R"({"a":[)" + json_string(text()) + ",1.0]}"
                                     : std::string(one_of({"null", "[]", "{}", "\"\"", "-1"}));
            case any:
                if (below(2) == 0) {
                    return json_string(text());
                }
                break;
            case number: break;
        }
        return std::string(one_of({"0", "1", "-0", "-7", "1.50", "53.388", "-1.000", "0.125",
                                   "1E+3", "1e999", "12345678901234567890123"}));
    }

    std::string row(const std::vector<DeclaredColumn>& columns) {
        const bool equals_header = below(12) == 0;
        const bool is_sparse = below(6) == 0;
        std::string json;
        for (const auto& column : columns) {
            const bool is_key = json.empty();
            json += (is_key ? '{' : ',') + json_string(column.name) + ':';
            if (equals_header) {
                json += json_string(column.name);
            } else if (is_key) {
                json += below(2) == 0 ? json_string(text()) : std::string(one_of({"7", "-1"}));
            } else {
                json += is_sparse || below(6) == 0 ? "null" : value(column.type);
            }
        }
        return json + (below(8) == 0 ? R"(,"_sheaf_types":{"a":"blob"}})" : "}");
    }

    std::mt19937_64 random_;
};

std::string written(const DrawnTable& table, char delimiter) {
    cli::CsvWriter writer(delimiter, table.columns, table.columns.front().name);
    for (const auto& row : table.rows) {
        writer.add_columns_for(Json(row));
    }
    auto file = writer.header() + '\n';
    for (const auto& row : table.rows) {
        file += writer.row(Json(row)) + '\n';
    }
    REQUIRE(!writer.left_out_fields());
    return file;
}

TEST_CASE("a table is read back by its declared columns as it was written") {
    TableGenerator generator(setting("SHEAF_TEST_SEED", 1));
    for (auto cases = setting("SHEAF_TEST_CASES", 4000); cases > 0; --cases) {
        const auto table = generator.table();
        const bool tabs = generator.below(2) == 0;
        const auto file =
            (generator.below(4) == 0 ? "\uFEFF" : "") + written(table, tabs ? '\t' : ',');
        INFO(json_string(file));

        cli::MemorySource source(file);
        cli::TextInput input(source);
        const auto& key = table.columns.front().name;
        const auto reader = cli::open_rows(input, {.format = tabs ? "tsv" : "csv",
                                                   .key = key,
                                                   .key_field = key,
                                                   .key_required = true,
                                                   .declared = table.columns,
                                                   .types = generator.below(2) == 0});
        cli::Row row;
        for (const auto& expected : table.rows) {
            REQUIRE(reader->next(row));
            REQUIRE(row.problem == "");
            REQUIRE(std::string(row.json) == expected);
        }
        REQUIRE(!reader->next(row));
    }
}

}  // namespace
}  // namespace sheaf::test
