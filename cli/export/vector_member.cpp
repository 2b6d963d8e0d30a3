#include "export/vector_member.hpp"

#include "formats/json_syntax.hpp"
#include "formats/members.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iterator>
#include <utility>

namespace sheaf::cli {
namespace {

constexpr std::string_view vector_member = "_sheaf_vector";

/// Whether it is `vector_member`, with or without more underscores in front.
bool is_like_vector_member(Json name) {
    if (name.text().size() < vector_member.size()) {
        return false;
    }
    const auto text = name.string();
    return text.ends_with(vector_member) &&
           text.find_first_not_of('_') == text.size() - vector_member.size() + 1;
}

std::size_t offset_in(std::string_view whole, Json part) {
    return static_cast<std::size_t>(part.text().data() - whole.data());
}

void append_component(std::string& out, float value) {
    const auto start = out.size();
    fmt::format_to(std::back_inserter(out), "{}", value);
    // Readers of JSON go through a double, and rounding twice can end at a neighbouring float.
    if (static_cast<float>(Json(std::string_view(out).substr(start)).number()) != value) {
        out.resize(start);
        fmt::format_to(std::back_inserter(out), "{}", static_cast<double>(value));
    }
}

std::vector<float> read_vector(Json value) {
    std::string cell;
    if (value.type() == Json::Type::string) {
        cell = value.string();
        value = cell.empty() ? Json("null") : find_syntax_error(cell) ? Json() : Json(cell);
    }
    const auto require = [](bool holds) {
        if (!holds) {
            reject(fmt::format(R"("{}" must be an array of numbers that fit 32-bit floats)",
                               vector_member));
        }
    };
    require(value.type() == Json::Type::array || value.type() == Json::Type::null);
    std::vector<float> vector;
    for (const auto& component : value) {
        require(component.value.type() == Json::Type::number);
        vector.push_back(static_cast<float>(component.value.number()));
        require(std::isfinite(vector.back()));
    }
    return vector;
}

}  // namespace

std::string document_row(std::string_view item, std::span<const float> vector) {
    std::string row;
    std::size_t copied = 0;
    std::size_t end = item.find('{') + 1;
    bool has_members = false;
    for (const auto& [name, value] : Json(item)) {
        if (is_like_vector_member(name)) {
            const auto inside = offset_in(item, name) + 1;
            row.append(item.substr(copied, inside - copied)) += '_';
            copied = inside;
        }
        end = offset_in(item, value) + value.text().size();
        has_members = true;
    }
    row += item.substr(copied, end - copied);
    if (!vector.empty()) {
        row.append(has_members ? ",\"" : "\"").append(vector_member) += "\":[";
        for (const float component : vector) {
            append_component(row, component);
            row += ',';
        }
        row.back() = ']';
    }
    return row += item.substr(end);
}

DocumentParts document_parts(std::string_view row) {
    DocumentParts parts;
    std::size_t copied = 0;
    // Where the last member ended, and whether any before it stays.
    std::size_t end = row.find('{') + 1;
    bool has_members = false;
    const auto replace = [&](std::size_t from, std::size_t to, std::string_view text) {
        parts.item.append(row.substr(copied, from - copied)) += text;
        copied = to;
    };
    for (const auto& [name, value] : Json(row)) {
        const auto start = offset_in(row, name);
        const auto gap = std::exchange(end, offset_in(row, value) + value.text().size());
        if (name.is_string(vector_member)) {
            parts.vector = read_vector(value);
            replace(gap, end, "");
            continue;
        }
        if (!std::exchange(has_members, true) && copied > 0) {
            replace(gap, start, "");
        }
        if (is_like_vector_member(name)) {
            const auto text = name.text();
            // The underscore that goes may be written as an escape.
            replace(start + 1, start + (text[1] == '_' ? 2 : 7), "");
        }
    }
    parts.item += row.substr(copied);
    return parts;
}

}  // namespace sheaf::cli
