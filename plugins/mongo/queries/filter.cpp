#include "queries/filter.hpp"

#include "codec/from_json.hpp"
#include "codec/numbers.hpp"
#include "codec/to_json.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace sheaf::mongo {
namespace {

using Compare = plugin::Condition::Compare;

/// Below this, an integer and the double nearest to it are the same number.
constexpr double exact_integers = 0x1p53;
constexpr double largest = std::numeric_limits<double>::max();

/// Where in a document a field of the item is.
struct Path {
    std::string text;
    bool is_key = false;
    /// "$oid" or "$date", if the field is the text inside such a value.
    std::string_view wrapper{};
};

std::optional<Path> locate(const Layout& layout, std::string_view field) {
    if (field == layout.key_field) {
        return Path{std::string(layout.key_path()), true};
    }
    Path path;
    for (const std::string_view suffix : {".$oid", ".$date"}) {
        if (path.wrapper.empty() && field.ends_with(suffix)) {
            path.wrapper = suffix.substr(1);
            field.remove_suffix(suffix.size());
        }
    }
    path.text = field;
    const auto dotted = "." + path.text + ".";
    const auto has = [&dotted](std::string_view part) {
        return dotted.find(part) != std::string::npos;
    };
    const auto first = field.substr(0, field.find('.'));
    const bool hidden = first == "_id" || first == layout.key_field || first == vector_field;
    if (hidden || has("..") || has(".$") || has({"\0", 1}) ||
        std::ranges::count(field, '.') >= 100) {
        return std::nullopt;
    }
    return path;
}

Bson any_of(const Bson& alternatives) {
    return object({{"$or", alternatives}});
}

/// Passes documents in which the way to the field leads through an array.
void add_arrays_on_the_way(Bson& alternatives, std::string_view path) {
    for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.', dot + 1)) {
        alternatives.push(where(path.substr(0, dot), "$type", "array"));
    }
}

/// Passes documents in which the server may match the field with a scalar that JSON does not show.
Bson ambiguous_values(std::string_view path) {
    auto alternatives =
        array({where(path, "$type", array({"array", "decimal", "symbol", "undefined"}))});
    add_arrays_on_the_way(alternatives, path);
    return alternatives;
}

/// {"v": the ObjectId or date that shows as exactly this text}.
std::optional<Bson> unwrap(const Path& path, Json text) {
    const auto json = "{" + quote(path.wrapper) + ":" + std::string(text.text()) + "}";
    auto typed = text.type() == Json::Type::string ? read_extended_json(Json(json)) : std::nullopt;
    if (typed && Json(to_json((*typed)["v"]))[path.wrapper].is_string(text.string())) {
        return typed;
    }
    return std::nullopt;
}

std::optional<double> nearest_double(Json number) {
    double value = 0;
    const auto text = number.text();
    const bool parsed =
        std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{};
    return parsed ? std::optional(value) : std::nullopt;
}

bool is_small_integer(Json value) {
    return value.is_integer() && std::abs(value.number()) < exact_integers;
}

/// A double just beyond the number in that direction. A double stands for its shortest text, which
/// the server does not know, so only small integers can serve as they are.
std::optional<double> next_double(Json number, double direction) {
    const auto value = nearest_double(number);
    return value && !is_small_integer(number) ? std::optional(std::nextafter(*value, direction))
                                              : value;
}

void add_forms(Bson& forms, const Path& path, Json value) {
    if (path.is_key) {
        if (const auto key = value.key_text()) {
            std::vector<Value> all;
            append_key_forms(all, *key);
            std::ranges::for_each(all, [&forms](const Value& form) { forms.push(form); });
        }
    } else if (!path.wrapper.empty()) {
        if (const auto typed = unwrap(path, value)) {
            forms.push((*typed)["v"]);
        }
    } else if (value.type() == Json::Type::number) {
        const auto near = nearest_double(value);
        const bool coarse = near && std::abs(*near) >= exact_integers;
        for (const auto& form : {to_number(value.text()), coarse ? Value(*near) : Value(),
                                 coarse ? to_decimal(value.text()) : Value()}) {
            if (form.exists()) {
                forms.push(form);
            }
        }
    } else if (value.type() == Json::Type::string) {
        forms.push(value.string());
    } else {
        forms.push(value.type() == Json::Type::null ? Value(nullptr) : Value(value.boolean()));
    }
}

Bson equal_to_one_of(const Path& path, std::span<const Json> values) {
    auto forms = Bson::array();
    bool has_null = false;
    for (const auto value : values) {
        add_forms(forms, path, value);
        has_null = has_null || value.type() == Json::Type::null;
    }
    auto filter = where(path.text, "$in", forms);
    if (!path.wrapper.empty()) {
        return has_null ? Bson() : any_of(array({filter, where(path.text, "$type", "object")}));
    }
    if (has_null && !path.is_key && path.text.find('.') != std::string::npos) {
        auto alternatives = array({filter});
        add_arrays_on_the_way(alternatives, path.text);
        return any_of(alternatives);
    }
    return filter;
}

Bson other_than(const Path& path, Json value) {
    if (!path.wrapper.empty() || (value.type() == Json::Type::number && !is_small_integer(value))) {
        return {};
    }
    auto forms = Bson::array();
    add_forms(forms, path, value);
    return any_of(ambiguous_values(path.text).push(where(path.text, "$nin", forms)));
}

Bson in_range(const Path& path, Compare compare, Json bound) {
    const bool below = compare == Compare::lt || compare == Compare::lte;
    const bool strict = compare == Compare::lt || compare == Compare::gt;
    const char* inclusive = below ? "$lte" : "$gte";
    const char* exact = strict ? (below ? "$lt" : "$gt") : inclusive;
    if (!path.wrapper.empty()) {
        const auto typed = unwrap(path, bound);
        return typed ? any_of(array({where(path.text, exact, (*typed)["v"]),
                                     where(path.text, "$type", "object")}))
                     : Bson();
    }
    if (bound.type() == Json::Type::string) {
        const auto text = bound.string();
        auto filter = where(path.text, exact, text);
        const auto id = below ? object_id_above(text) : object_id_below(text);
        // An _id of one type may stand for a key of the other.
        return path.is_key ? any_of(array({filter, where(path.text, inclusive, id),
                                           where(path.text, "$type", "number")}))
                           : std::move(filter);
    }
    const auto edge = bound.type() == Json::Type::number
                          ? next_double(bound, below ? largest : -largest)
                          : std::nullopt;
    if (!edge) {
        return {};
    }
    auto filter = where(path.text, is_small_integer(bound) ? exact : inclusive, *edge);
    const auto digits = object({{path.text, object({{"$gte", "-"}, {"$lt", ":"}})}});
    return path.is_key ? any_of(array({filter, digits})) : std::move(filter);
}

Bson filter_for(const Layout& layout, const plugin::Condition& condition) {
    const auto path = locate(layout, condition.field);
    if (!path) {
        return {};
    }
    if (condition.compare == Compare::eq || condition.compare == Compare::in) {
        return equal_to_one_of(*path, condition.values());
    }
    return condition.compare == Compare::ne ? other_than(*path, condition.value)
                                            : in_range(*path, condition.compare, condition.value);
}

/// Ranges of values of which each sorts behind `last`.
Bson ranges_after(const Path& path, bool descending, Json last) {
    auto ranges = Bson::array();
    const auto add = [&](const Value& from, const Value& to) {
        ranges.push(object({{path.text, object({{descending ? "$lt" : "$gt", from},
                                                {descending ? "$gte" : "$lte", to}})}}));
    };
    if (!path.wrapper.empty()) {
        // Dates outside these years show in another way.
        const auto end = Value::date(descending ? 0 : 253'402'300'799'999);
        if (const auto typed = unwrap(path, last)) {
            add((*typed)["v"], path.wrapper == "$date" ? end : Value());
        }
    } else if (last.type() == Json::Type::string) {
        const auto text = last.string();
        add(text, {});
        if (path.is_key) {
            add(descending ? object_id_below(text) : object_id_above(text), {});
        }
    } else if (const auto edge = next_double(last, descending ? -largest : largest)) {
        add(*edge, descending ? -largest : largest);
    }
    if (descending) {
        ranges.push(where(path.text, "$eq", nullptr));
    }
    return ranges;
}

bson_oid_t padded_object_id(std::string_view text, char padding) {
    std::string digits(text.substr(0, text.find_first_not_of("0123456789abcdef")));
    digits.resize(24, padding);
    return parse_object_id(digits).value_or(bson_oid_t{});
}

}  // namespace

Bson filter_for(const Layout& layout, std::span<const plugin::Condition> conditions) {
    auto parts = Bson::array();
    for (const auto& condition : conditions) {
        // What is too long for a command is left to the host as well.
        const auto part = filter_for(layout, condition);
        if (!part.empty() && parts.bytes() + part.bytes() < max_document_bytes / 4 * 3) {
            parts.push(part);
        }
    }
    return parts["1"].exists() ? object({{"$and", parts}}) : Bson::copy(parts["0"]);
}

Bson filter_for(const Layout& layout, std::string_view field, std::span<const Json> values) {
    const auto path = locate(layout, field);
    auto filter = path ? equal_to_one_of(*path, values) : Bson();
    return filter.bytes() < max_document_bytes ? std::move(filter) : Bson();
}

Bson both(const Value& one, const Value& other) {
    if (one.begin() == Value::end() || other.begin() == Value::end()) {
        return Bson::copy(one.begin() == Value::end() ? other : one);
    }
    return object({{"$and", array({one, other})}});
}

std::optional<Bson> sort_for(const Layout& layout, const plugin::Ordering& ordering) {
    const auto path = locate(layout, ordering.field);
    return path ? std::optional(object({{path->text, ordering.descending ? -1 : 1}}))
                : std::nullopt;
}

Bson filter_up_to(const Layout& layout, const plugin::Ordering& ordering, Json last) {
    const auto path = locate(layout, ordering.field);
    if (!path) {
        return {};
    }
    if (last.type() == Json::Type::null) {
        return equal_to_one_of(*path, {&last, 1});
    }
    const auto later = ranges_after(*path, ordering.descending, last);
    const bool may_be_retyped = path->is_key && path->text != layout.key_field;
    const bool is_plain_name = layout.key_field.find_first_of(".$\0", 0, 3) == std::string::npos;
    if (later.empty() || (may_be_retyped && !is_plain_name)) {
        return {};
    }
    auto alternatives = ambiguous_values(path->text);
    alternatives.push(object({{"$nor", later}}));
    if (may_be_retyped) {
        alternatives.push(where(layout.key_field, "$exists", true));
    }
    return any_of(alternatives);
}

bson_oid_t object_id_below(std::string_view text) {
    return padded_object_id(text, '0');
}

bson_oid_t object_id_above(std::string_view text) {
    return padded_object_id(text, 'f');
}

}  // namespace sheaf::mongo
