#include "formats/members.hpp"

#include "text/spelling.hpp"

#include <sheaf/sdk/quantity.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace sheaf::cli {
namespace {

std::string describe(Json::Type type) {
    switch (type) {
        case Json::Type::boolean: return "true or false";
        case Json::Type::number: return "a number";
        case Json::Type::string: return "a string";
        case Json::Type::array: return "an array";
        case Json::Type::object: return "an object";
        default: return "null";
    }
}

bool is_absent(Json value) {
    return !value.exists() || value.type() == Json::Type::null;
}

}  // namespace

void reject(const std::string& message) {
    throw Error(ErrorCode::bad_request, message);
}

std::size_t index_of_name(std::string_view what, std::string_view word,
                          std::span<const std::string_view> names) {
    const auto found = std::find(names.begin(), names.end(), word);
    if (found == names.end()) {
        reject("unknown " + std::string(what) + " " + excerpt(word) + "; " + suggest(word, names));
    }
    return static_cast<std::size_t>(found - names.begin());
}

Members::Members(Json object, std::span<const std::string_view> known)
    : known_(known), values_(known.size()) {
    if (object.type() != Json::Type::object) {
        reject("expected an object, not " + describe(object.type()));
    }
    for (const auto& [name, value] : object) {
        const auto index = index_of_name("member", name.string(), known);
        if (std::exchange(values_[index], value).exists()) {
            reject(excerpt(known[index]) + " is given twice");
        }
    }
}

void Members::allow_only(std::string_view owner, std::initializer_list<std::string_view> names,
                         std::span<const std::string_view> more) const {
    for (std::size_t i = 0; i < known_.size(); ++i) {
        if (values_[i].exists() &&
            std::find(names.begin(), names.end(), known_[i]) == names.end() &&
            std::find(more.begin(), more.end(), known_[i]) == more.end()) {
            reject(std::string(owner) + " takes no " + excerpt(known_[i]));
        }
    }
}

Json Members::operator[](std::string_view name) const {
    return values_[index_of_name("member", name, known_)];
}

Json Members::required(std::string_view name, Json::Type type) const {
    const auto value = optional(name, type);
    if (!value.exists()) {
        reject(excerpt(name) + " is missing");
    }
    return value;
}

Json Members::optional(std::string_view name, Json::Type type) const {
    const auto value = (*this)[name];
    if (is_absent(value)) {
        return {};
    }
    if (value.type() != type) {
        reject(excerpt(name) + " must be " + describe(type) + ", not " + describe(value.type()));
    }
    return value;
}

bool Members::flag(std::string_view name, bool otherwise) const {
    const auto value = optional(name, Json::Type::boolean);
    return value.exists() ? value.boolean() : otherwise;
}

std::optional<std::uint64_t> Members::count(std::string_view name) const {
    const auto value = optional(name, Json::Type::number);
    if (!value.exists()) {
        return std::nullopt;
    }
    if (!value.is_integer() || value.integer() < 0) {
        reject(excerpt(name) + " must be a whole number, 0 or more");
    }
    return static_cast<std::uint64_t>(value.integer());
}

std::optional<std::chrono::milliseconds> Members::duration(std::string_view name) const {
    const auto value = (*this)[name];
    if (is_absent(value)) {
        return std::nullopt;
    }
    constexpr std::int64_t year = std::int64_t{365} * 24 * 3'600'000;

    const auto text =
        value.type() == Json::Type::string ? value.string() : std::string(value.text());
    if (const auto time = sheaf::detail::parse_duration(text); time && *time > 0 && *time <= year) {
        return std::chrono::milliseconds(*time);
    }
    reject(excerpt(name) + R"( must be from 1 ms to a year, written as in 250, "250ms" or "5s")");
}

Json Members::key(std::string_view name) const {
    const auto value = (*this)[name];
    if (!value.exists()) {
        reject(excerpt(name) + " is missing");
    }
    if (value.type() != Json::Type::string && !value.is_integer()) {
        reject(excerpt(name) + " must be a string or a 64-bit integer");
    }
    return value;
}

}  // namespace sheaf::cli
