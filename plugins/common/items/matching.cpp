#include <items/matching.hpp>

#include <items/items.hpp>

#include <algorithm>
#include <map>
#include <set>

namespace sheaf::common {
namespace {

/// Each field's value, spelled so that values which the server takes for equal are equal.
using Spelled = std::map<std::string, std::string>;

// Recursion follows valid JSON, whose depth the host has bounded.
std::string spelling(Json value) {
    if (value.type() == Json::Type::string) {
        return quote(value.string());
    }
    if (value.type() == Json::Type::number && !value.is_integer()) {
        // Without the zeros that end a fraction, 2.50 is 2.5 and 2.0 is 2.
        auto text = value.text();
        if (text.find('.') != text.npos && text.find_first_of("eE") == text.npos) {
            text = text.substr(0, text.find_last_not_of('0') + 1);
            text.remove_suffix(text.ends_with('.') ? 1 : 0);
        }
        return std::string(text);
    }
    if (value.type() != Json::Type::object && value.type() != Json::Type::array) {
        return std::string(value.text());
    }
    std::vector<std::string> parts;
    for (const auto& [name, inner] : value) {
        parts.push_back(spelling(name) + ":" + spelling(inner));
    }
    if (value.type() == Json::Type::object) {
        std::ranges::sort(parts);
    }
    std::string text(1, value.text().front());
    for (const auto& part : parts) {
        text += part + ",";
    }
    return text + "]";
}

std::vector<Spelled> spell_all(const std::vector<Json>& objects) {
    std::vector<Spelled> all(objects.size());
    for (std::size_t at = 0; at < objects.size(); ++at) {
        for (const auto& [name, value] : objects[at]) {
            if (value.type() != Json::Type::null) {
                all[at].emplace(name.string(), spelling(value));
            }
        }
    }
    return all;
}

/// The fields that were sent, and of which every value came back as often as it went.
std::set<std::string> faithful_fields(const std::vector<Spelled>& items,
                                      const std::vector<Spelled>& rows) {
    std::map<std::pair<std::string, std::string>, int> missing;
    std::set<std::string> fields;
    for (const auto& item : items) {
        for (const auto& field : item) {
            ++missing[field];
            fields.insert(field.first);
        }
    }
    for (const auto& row : rows) {
        for (const auto& field : row) {
            --missing[field];
        }
    }
    for (const auto& [field, count] : missing) {
        if (count > 0) {
            fields.erase(field.first);
        }
    }
    return fields;
}

std::vector<Spelled> project(std::vector<Spelled> objects, const std::set<std::string>& fields) {
    for (auto& object : objects) {
        std::erase_if(object, [&](const auto& field) { return !fields.contains(field.first); });
    }
    return objects;
}

/// The first free row that holds the item, if all that hold it are alike.
std::optional<std::size_t> only_row(const Spelled& item, const std::vector<Spelled>& rows,
                                    const std::vector<bool>& taken) {
    std::optional<std::size_t> first;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        if (taken[at] || !std::ranges::includes(rows[at], item)) {
            continue;
        }
        if (first && rows[at] != rows[*first]) {
            return std::nullopt;
        }
        first = first.value_or(at);
    }
    return first;
}

}  // namespace

bool is_stable(Json value) {
    if (value.type() != Json::Type::string) {
        return value.is_integer() || value.type() == Json::Type::boolean;
    }
    const auto text = value.string();
    return text.find_first_not_of("0123456789 :+-.TZ") != std::string::npos && !has_padding(text);
}

std::string signature_of(Json item) {
    std::set<std::string> fields;
    for (const auto& [name, value] : item) {
        if (is_stable(value)) {
            fields.insert(spelling(name) + lower_case(spelling(value)));
        }
    }
    std::string signature;
    for (const auto& field : fields) {
        signature += field;
    }
    return signature;
}

std::vector<std::optional<std::size_t>> match_rows(const std::vector<Json>& items,
                                                   const std::vector<Json>& rows) {
    const auto whole_items = spell_all(items);
    const auto whole_rows = spell_all(rows);
    const auto fields = faithful_fields(whole_items, whole_rows);
    const auto sent = project(whole_items, fields);
    const auto stored = project(whole_rows, fields);

    std::vector<std::optional<std::size_t>> owners(items.size());
    std::vector<bool> taken(rows.size());
    // An item that lacks a field also fits the rows of those that have it, until they are taken.
    for (bool progress = true; progress;) {
        progress = false;
        for (std::size_t at = 0; at < items.size(); ++at) {
            if (const auto row = owners[at] ? std::nullopt : only_row(sent[at], stored, taken)) {
                owners[at] = row;
                taken[*row] = progress = true;
            }
        }
    }
    // Items whose rows look alike may have been swapped, which matters if they differ elsewhere.
    const auto unfaithful = [&](Spelled item) {
        std::erase_if(item, [&](const auto& field) { return fields.contains(field.first); });
        return item;
    };
    auto certain = owners;
    for (std::size_t at = 0; at < items.size(); ++at) {
        for (std::size_t other = 0; owners[at] && other < items.size(); ++other) {
            if (owners[other] && stored[*owners[at]] == stored[*owners[other]] &&
                unfaithful(whole_items[at]) != unfaithful(whole_items[other])) {
                certain[at].reset();
            }
        }
    }
    return certain;
}

}  // namespace sheaf::common
