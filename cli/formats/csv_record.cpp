#include "formats/csv_record.hpp"

#include "text/decoder.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <array>

namespace sheaf::cli {
namespace {

constexpr auto npos = std::string_view::npos;

std::size_t skip_spaces(std::string_view text, std::size_t at, char delimiter) {
    while (at < text.size() && text[at] == ' ' && delimiter != ' ') {
        ++at;
    }
    return at;
}

std::size_t find_closing_quote(std::string_view text, std::size_t opening) {
    auto at = text.find('"', opening + 1);
    while (at != npos && at + 1 < text.size() && text[at + 1] == '"') {
        at = text.find('"', at + 2);
    }
    return at;
}

std::size_t find_unescaped_quote(std::string_view text, std::size_t opening) {
    for (auto at = opening + 1; at < text.size(); ++at) {
        if (text[at] == '\\' || text.substr(at).starts_with("\"\"")) {
            ++at;
        } else if (text[at] == '"') {
            return at;
        }
    }
    return npos;
}

bool is_filled(const CsvCell& cell) {
    return !trim(cell.raw).empty();
}

}  // namespace

void CsvRecord::scan(std::string_view text, bool is_all, char delimiter, Quotes quotes) {
    const bool backslashes = quotes == Quotes::backslash;
    const auto ends_cell = [delimiter](char c) { return c == delimiter || c == '\n' || c == '\r'; };
    const auto end = [this](Status how, std::size_t where) {
        status = how;
        size = where;
    };

    cells.clear();
    for (std::size_t at = 0;; ++at) {
        if (cells.size() == max_cells) {
            return end(Status::too_many_cells, at);
        }
        const auto start = at;
        at = skip_spaces(text, at, delimiter);
        if (at < text.size() && text[at] == '"' && quotes != Quotes::none) {
            const auto closing =
                backslashes ? find_unescaped_quote(text, at) : find_closing_quote(text, at);
            if (closing == npos) {
                return end(is_all ? Status::unclosed_quote : Status::incomplete, text.size());
            }
            cells.emplace_back() = {text.substr(at + 1, closing - at - 1), true, backslashes};
            at = skip_spaces(text, closing + 1, delimiter);
        } else {
            while (at < text.size() && !ends_cell(text[at])) {
                ++at;
            }
            // Some writers escape only in quoted cells, so here it takes a quote to show it.
            const auto raw = text.substr(start, at - start);
            cells.emplace_back() = {raw, false, backslashes && raw.find("\\\"") != npos};
        }

        const auto rest = text.substr(at);
        if (rest.empty() || rest == "\r") {
            return end(is_all ? Status::complete : Status::incomplete, text.size());
        }
        if (!ends_cell(rest.front())) {
            return end(Status::text_after_quote, at);
        }
        if (rest.front() != delimiter) {
            return end(Status::complete, at + (rest.starts_with("\r\n") ? 2 : 1));
        }
    }
}

std::size_t CsvRecord::filled() const {
    return static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_filled));
}

std::size_t CsvRecord::width() const {
    return static_cast<std::size_t>(cells.rend() -
                                    std::find_if(cells.rbegin(), cells.rend(), is_filled));
}

std::string_view cell_text(const CsvCell& cell, bool fold_cr, std::string& scratch) {
    auto text = cell.raw;
    if (cell.has_backslash_escapes ||
        (cell.quoted && (text.find('"') != npos || (fold_cr && text.find('\r') != npos)))) {
        scratch.clear();
        const auto is_special = [](char c) { return c == '"' || c == '\\' || c == '\r'; };
        while (!text.empty()) {
            const auto plain = static_cast<std::size_t>(
                std::find_if(text.begin(), text.end() - 1, is_special) - text.begin());
            const auto pair = text.substr(plain, 2);
            const bool is_one_character =
                (cell.has_backslash_escapes && (pair == "\\\"" || pair == "\\\\")) ||
                (cell.quoted && pair == "\"\"") || (fold_cr && pair == "\r\n");
            const char kept = pair[is_one_character ? 1 : 0];
            scratch += text.substr(0, plain);
            scratch += fold_cr && kept == '\r' ? '\n' : kept;
            text.remove_prefix(plain + (is_one_character ? 2 : 1));
        }
        text = scratch;
    }
    if (text.starts_with('\'') && looks_like_formula(text)) {
        text.remove_prefix(1);
    }
    return text;
}

bool looks_like_formula(std::string_view text) {
    // The last four are the full-width forms, which spreadsheets in East Asian locales accept.
    constexpr auto starts =
        std::to_array<std::string_view>({"=", "+", "-", "@", "\t", "\r", "\n", "\xEF\xBC\x9D",
                                         "\xEF\xBC\x8B", "\xEF\xBC\x8D", "\xEF\xBC\xA0"});
    text.remove_prefix(std::min(text.find_first_not_of('\''), text.size()));
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    return std::any_of(starts.begin(), starts.end(),
                       [text](std::string_view start) { return text.starts_with(start); });
}

void append_text_cell(std::string& out, std::string_view text, char delimiter, bool quoted) {
    // Whatever a reader may take for the delimiter is quoted, and so is what it may trim.
    quoted = quoted || trim(text).size() != text.size() || text.starts_with(byte_order_mark) ||
             std::any_of(text.begin(), text.end(), [delimiter](char c) {
                 return c == delimiter || c == '"' || c == ',' || c == ';' || c == '|' ||
                        c == '\t' || c == '\r' || c == '\n';
             });
    out += quoted ? "\"" : "";
    out += looks_like_formula(text) ? "'" : "";
    for (auto at = text.find('"'); at != npos; at = text.find('"')) {
        out += text.substr(0, at + 1);
        out += '"';
        text.remove_prefix(at + 1);
    }
    out += text;
    out += quoted ? "\"" : "";
}

}  // namespace sheaf::cli
