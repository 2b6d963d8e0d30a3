#include "wire/envelope.hpp"

#include <items/items.hpp>

#include <algorithm>

namespace sheaf::rest {
namespace {

bool is_among(const std::vector<std::string>& names, Json name) {
    return std::ranges::any_of(names, [&](const auto& one) { return name.is_string(one); });
}

}  // namespace

std::string unwrap_record(const Envelope& envelope, Json record, std::string_view key_field) {
    const auto has = [&](const std::string& name) { return record[name].exists(); };
    if (envelope.fields.empty() && std::ranges::none_of(envelope.omit, has)) {
        return std::string(record.text());
    }
    common::ObjectWriter item;
    const auto add = [&](const Json::Member& member) {
        if (!is_among(envelope.omit, member.name)) {
            item.add(member.name.string(), member.value.text());
        }
    };
    for (const auto& member : record) {
        if (envelope.fields.empty() || member.name.is_string(key_field) ||
            is_among(envelope.keep, member.name)) {
            add(member);
        } else if (member.name.is_string(envelope.fields)) {
            for (const auto& field : member.value) {
                if (field.name.exists() && !field.name.is_string(key_field)) {
                    add(field);
                }
            }
        }
    }
    return item.text();
}

std::string wrap_record(const Envelope& envelope, Json fields, std::string_view key_field,
                        std::optional<std::string_view> key, std::string_view type) {
    if (envelope.fields.empty()) {
        return std::string(fields.text());
    }
    common::ObjectWriter record;
    common::ObjectWriter inner;
    if (!type.empty()) {
        record.add("type", quote(type));
    }
    if (key) {
        record.add(key_field, quote(*key));
    }
    for (const auto& [name, value] : fields) {
        if (!name.is_string(key_field)) {
            (is_among(envelope.keep, name) ? record : inner).add(name.string(), value.text());
        }
    }
    record.add(envelope.fields, inner.text());
    return record.text();
}

}  // namespace sheaf::rest
