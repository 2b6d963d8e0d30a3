// JSON checking, slicing, dotted-path edits and queries. The first line of the input is changes, a
// query or fields, and each further line is an item.
#include "json/check.hpp"
#include "json/edit.hpp"
#include "json/number.hpp"
#include "json/select.hpp"
#include "text/utf8.hpp"

#include <fuzz/fuzz.hpp>
#include <fuzz/simdjson_limits.hpp>

#include <simdjson.h>

#include <algorithm>
#include <string>
#include <vector>

namespace {

using namespace sheaf;
using namespace sheaf::detail;
using fuzz::require;

bool is_json(std::string_view text) {
    return !check_json(text, max_json_depth, RepeatedNames::allow);
}

/// simdjson is the judge of everything but large numbers.
void compare_with_simdjson(std::string_view text) {
    static simdjson::dom::parser parser;
    const auto theirs = parser.parse(simdjson::padded_string(text)).error();
    if (theirs == simdjson::SUCCESS) {
        // It takes a NUL after a literal for the end of the text.
        require(is_json(text) || text.find('\0') != std::string_view::npos, "valid JSON passes");
    } else if (!fuzz::exceeds_simdjson(theirs)) {
        require(!is_json(text), "invalid JSON is refused");
    }
}

/// Also on invalid text, where the sanitizers are the judge.
void walk(Json value, bool valid, int depth) {
    if (valid) {
        require(is_json(value.text()), "a slice of valid JSON is valid JSON");
    }
    if (value.type() == Json::Type::string && value.text().size() > 1) {
        const auto text = value.string();
        require(!valid ||
                    (is_utf8(text) && value.is_string(text) && Json(quote(text)).string() == text),
                "a string survives decoding and quoting");
    }
    for (const auto& member : value) {
        if (depth < 16) {
            walk(member.value, valid, depth + 1);
        }
    }
}

void check_untouched(Json before, Json after, const std::vector<std::string>& touched) {
    for (const auto& member : before) {
        const auto name = member.name.string();
        require(std::ranges::count(touched, name) > 0 || after[name].text() == before[name].text(),
                "an edit keeps the bytes of other members");
    }
}

void check_changes(Json item, Json changes) {
    std::string text;
    try {
        text = apply_changes(item, changes);
    } catch (const Error& error) {
        require(error.code() == ErrorCode::bad_request, "a bad change is a bad request");
        return;
    }
    const Json edited(text);
    require(is_json(text), "an edit gives valid JSON");
    require(check_json(item.text()) || !check_json(text), "an edit repeats no name");
    std::vector<std::string> touched;
    const auto touch = [&](Json path) {
        auto name = path.string();
        touched.push_back(name.substr(0, name.find('.')));
        return name;
    };
    for (const auto& [path, value] : changes["set"]) {
        require(edited.at_path(touch(path)).text() == value.text(), "what was set is there");
    }
    for (const auto& path : changes["unset"]) {
        require(!edited.at_path(touch(path.value)).exists(), "what was unset is gone");
    }
    for (const auto& [path, amount] : changes["inc"]) {
        const auto old = item.at_path(touch(path));
        const auto sum = edited.at_path(path.string());
        require(sum.type() == Json::Type::number, "a sum is a number");
        if (old.is_integer() && amount.is_integer()) {
            require(sum.integer() - amount.integer() == old.integer(), "a sum is exact");
        }
    }
    check_untouched(item, edited, touched);
    require(changes["inc"].exists() || apply_changes(edited, changes) == text,
            "set and unset are idempotent");
}

void check_fields(Json item, Json fields) {
    const auto merged = merge_fields(item, fields);
    require(is_json(merged), "a merge gives valid JSON");
    std::vector<std::string> touched;
    for (const auto& [name, value] : fields) {
        touched.push_back(name.string());
        require(Json(merged)[touched.back()].text() == value.text(), "a merged field is there");
        const auto one = with_member(item, touched.back(), value.text());
        require(is_json(one) && Json(one)[touched.back()].text() == value.text(),
                "a member that was set is there");
    }
    check_untouched(item, Json(merged), touched);
}

bool same(const std::vector<Json>& a, const std::vector<Json>& b) {
    return std::ranges::equal(a, b, {}, &Json::text, &Json::text);
}

void check_select(Json query, const std::vector<Json>& items) {
    try {
        check_query(query);
    } catch (const Error& error) {
        require(error.code() == ErrorCode::bad_request, "a bad query is a bad request");
        return;
    }
    const auto unpaged = apply_changes(query, Json(R"({"unset":["limit","offset"]})"));
    auto all = select(Json(unpaged), "id", items);
    require(same(select(Json(unpaged), "id", all), all), "selecting again changes nothing");
    std::size_t alone = 0;
    for (const auto item : items) {
        alone += select(Json(unpaged), "id", {item}).size();
    }
    require(alone == all.size(), "whether an item is selected does not depend on the others");

    const auto count = [&](const char* name, std::int64_t otherwise) {
        return std::min(query[name].exists() ? query[name].integer() : otherwise, std::ssize(all));
    };
    all.erase(all.begin(), all.begin() + count("offset", 0));
    all.erase(all.begin() + count("limit", INT64_MAX), all.end());
    require(same(select(query, "id", items), all), "a page is a slice of the whole");
}

void check_order(const std::vector<Json>& values) {
    std::vector<Number> numbers;
    for (const auto value : values) {
        if (value.type() == Json::Type::number && numbers.size() < 6) {
            numbers.emplace_back(value);
        }
    }
    for (const auto& a : numbers) {
        for (const auto& b : numbers) {
            require((a < b) == (b > a), "the order of numbers is antisymmetric");
            for (const auto& c : numbers) {
                require(a > b || b > c || a <= c, "the order of numbers is transitive");
            }
        }
    }
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::vector<Json> values;
    for (auto rest = fuzz::text_of(data, size); !rest.empty() && values.size() < 16;) {
        const auto line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        compare_with_simdjson(line);
        const bool valid = is_json(line);
        walk(Json(line), valid, 0);
        if (valid) {
            values.emplace_back(line);
        }
    }
    check_order(values);
    std::erase_if(values, [](Json value) { return value.type() != Json::Type::object; });
    if (values.empty() || check_json(values.front().text())) {
        return 0;
    }
    const auto request = values.front();
    values.erase(values.begin());
    for (const auto item : values) {
        check_changes(item, request);
        check_fields(item, request);
    }
    check_select(request, values);
    return 0;
}
