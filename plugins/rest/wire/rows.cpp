#include "wire/rows.hpp"

#include "wire/envelope.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::rest {
namespace {

using Type = Json::Type;

constexpr int max_guess_depth = 3;

std::optional<Row> row_of(Json value, const Routes& routes, std::string_view key_field) {
    const auto key = value[key_field];
    auto text = key.key_text();
    if (!text) {
        return std::nullopt;
    }
    return Row{.key = std::move(*text),
               .text = unwrap_record(routes.envelope, value, key_field),
               .key_is_integer = key.type() == Type::number,
               .complaint = complaint_in(value, key_field)};
}

int error_status(Json value) {
    const auto digits = value.type() == Type::string ? value.text().substr(1, 3) : value.text();
    const Json number(value.text().size() <= 5 ? digits : "");
    return number.is_integer() && number.integer() >= 400 && number.integer() < 600
               ? static_cast<int>(number.integer())
               : 0;
}

bool says_something(Json value) {
    return value.begin() != Json::end() || value.text() == "true" ||
           (value.type() == Type::string && value.text().size() > 2);
}

template <class Fits>
void find_places(Json object, const std::string& place, int depth, const Fits& fits,
                 std::vector<std::string>& found) {
    if (object.type() != Type::object || depth > max_guess_depth) {
        return;
    }
    for (const auto& [name, value] : object) {
        if (fits(value)) {
            found.push_back(place + name.string());
        } else {
            find_places(value, place + name.string() + ".", depth + 1, fits, found);
        }
    }
}

template <class Fits>
std::optional<std::string> only_place(Json body, const Fits& fits) {
    std::vector<std::string> found;
    find_places(body, "", 1, fits, found);
    return found.size() == 1 ? std::optional(found.front()) : std::nullopt;
}

}  // namespace

std::optional<Complaint> complaint_in(Json object, std::string_view key_field) {
    constexpr std::array statuses{"status", "statusCode", "status_code", "code"};
    constexpr std::array others{"message", "detail", "details", "index", "reason", "title"};
    if (object.type() != Type::object) {
        return std::nullopt;
    }
    Complaint complaint{.is_bare = true};
    bool fails = false;
    for (const auto& member : object) {
        const auto is = [&](std::string_view name) { return member.name.is_string(name); };
        if (is("error") || is("errors")) {
            fails = fails || says_something(member.value);
            complaint.status = std::max({complaint.status, error_status(member.value["status"]),
                                         error_status(member.value["code"])});
        } else if (is("success") || is("ok")) {
            fails = fails || member.value.text() == "false";
        } else if (std::ranges::any_of(statuses, is)) {
            complaint.status = std::max(complaint.status, error_status(member.value));
            fails = fails || (!is("code") && (error_status(member.value) != 0 ||
                                              member.value.text() == R"("error")"));
        } else if (!is(key_field) && std::ranges::none_of(others, is)) {
            complaint.is_bare = false;
        }
    }
    return fails ? std::optional(complaint) : std::nullopt;
}

std::optional<Page> read_page(Json body, std::string_view rows, const http::Reply& reply,
                              const Routes& routes, std::string_view key_field) {
    // Servers that wrap their lists often answer a write with a bare one.
    const auto array = body.type() == Type::array ? body : common::member_at(body, rows);
    if (array.type() != Type::array) {
        return std::nullopt;
    }
    Page page;
    std::size_t position = 0;
    for (const auto& element : array) {
        if (auto row = row_of(element.value, routes, key_field)) {
            page.rows.push_back(std::move(*row));
        } else if (const auto complaint = complaint_in(element.value, key_field)) {
            page.failures.push_back(
                {position, std::string(element.value.text()), complaint->status});
        } else if (element.value.type() != Type::null) {
            // Null stands for a missing key in lists that answer by position.
            return std::nullopt;
        }
        ++position;
    }
    // An empty list beside an error is no list.
    if (const auto complaint = complaint_in(body, key_field); complaint && position == 0) {
        return std::nullopt;
    }
    if (!routes.envelope.type.empty()) {
        page.type = array.begin()->value["type"].key_text().value_or("");
    }
    page.continuation = read_continuation(body, array, reply, routes);
    return page;
}

std::optional<Row> read_row(Json body, const Routes& routes, std::string_view key_field) {
    return row_of(common::member_at(body, routes.item), routes, key_field);
}

std::optional<std::string> guess_rows(Json body, std::string_view key_field) {
    return only_place(body, [&](Json value) {
        const auto first = value.begin()->value;
        return value.type() == Type::array && (!first.exists() || first[key_field].exists());
    });
}

std::optional<std::string> guess_item(Json body, std::string_view key_field) {
    return only_place(body, [&](Json value) { return value[key_field].key_text().has_value(); });
}

}  // namespace sheaf::rest
