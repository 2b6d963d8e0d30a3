#include "write/upsert.hpp"

#include <items/items.hpp>

#include <sheaf/sdk/edit.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace sheaf::rest {
namespace {

/// Values as JSON text, by name.
using Fields = std::map<std::string, std::string>;

/// The fields of the record that the item lacks, but for those that are the server's.
Fields old_fields(const Resource& resource, const KeyLookup& before, std::string_view item) {
    const auto& declared = resource.routes().server_fields;
    Fields fields;
    for (const auto& member : before.item ? Json(*before.item) : Json()) {
        const auto name = member.name.string();
        if (member.value.type() != Json::Type::null && !Json(item)[name].exists() &&
            name != resource.key_field() && !resource.facts().server_fields.contains(name) &&
            std::ranges::find(declared, name) == declared.end() &&
            std::ranges::find(resource.routes().envelope.keep, name) ==
                resource.routes().envelope.keep.end()) {
            fields.emplace(name, member.value.text());
        }
    }
    return fields;
}

/// Those that `stored` still has.
Fields kept_in(std::string_view stored, Fields fields) {
    std::erase_if(fields, [&](const auto& field) {
        return !common::holds(Json(stored)[field.first], Json(field.second));
    });
    return fields;
}

Fields as_null(Fields fields) {
    for (auto& field : fields) {
        field.second = "null";
    }
    return fields;
}

std::string with_fields(std::string item, const Fields& fields) {
    for (const auto& [name, value] : fields) {
        item = plugin::with_member(Json(item), name, value);
    }
    return item;
}

bool is_blank(std::string_view value) {
    return value == R"("")" || value == "0" || value == "false" || value == "[]" || value == "{}";
}

std::string names_of(const Fields& fields) {
    std::string names;
    for (const auto& field : fields) {
        names += (names.empty() ? "" : ", ") + quote(field.first);
    }
    return names;
}

bool is_refusal(const Error& error) {
    return error.code() == ErrorCode::bad_request || error.code() == ErrorCode::backend;
}

/// Those that an error names.
Fields named_in(const Error& error, Fields fields) {
    const std::string_view words = error.what();
    std::erase_if(fields, [&](const auto& field) {
        return words.find(field.first + '"') == words.npos &&
               words.find(field.first + "\\\"") == words.npos;
    });
    return fields;
}

/// Sends the item with null for each old field. Where the server takes no null, it takes the field
/// as blank instead.
Task<std::optional<std::string>> merge(const RecordWriter& writer, std::string item, bool by_put) {
    const auto old = old_fields(writer.resource(), writer.target(), item);
    auto cleared = as_null(old);
    for (bool is_first = true;; is_first = false) {
        Fields refused;
        try {
            const auto body = with_fields(item, cleared);
            auto sending = by_put ? writer.put(body) : writer.patch(body);
            co_return co_await std::move(sending);
        } catch (const Error& error) {
            refused = is_refusal(error) ? named_in(error, old) : Fields();
            if (refused.empty()) {
                throw;
            }
            const auto can_be_blank = [](const auto& field) {
                return is_blank(field.second) || field.second.starts_with('"');
            };
            if (!is_first || !std::ranges::all_of(refused, can_be_blank)) {
                throw Error(
                    ErrorCode::unsupported,
                    "an upsert stores the item whole, but the server will not clear " +
                        names_of(refused) +
                        "; give it a value, or list it under `server_fields`: " + error.what());
            }
        }
        for (const auto& [name, value] : refused) {
            cleared[name] = is_blank(value) ? value : R"("")";
        }
    }
}

/// After a PUT that has left `kept` in the record. Either it merged, or those are the server's.
Task<std::string> clear_kept(const RecordWriter& writer, std::string item, Fields kept,
                             std::string stored) {
    auto& facts = writer.resource().facts();
    std::optional<Error> failure;
    try {
        auto again = co_await merge(writer, item, true);
        const auto still = kept_in(again.value_or(stored), kept);
        facts.put = still.size() < kept.size() ? Put::merges : facts.put;
        for (const auto& [name, value] : still) {
            if (!is_blank(value)) {
                facts.server_fields.insert(name);
            }
        }
        co_return again.value_or(stored);
    } catch (const Error& error) {
        failure = error;
    }
    try {
        if (is_refusal(*failure) || failure->code() == ErrorCode::unsupported) {
            co_await writer.put(with_fields(item, kept));
            facts.put = Put::merges;
        }
    } catch (const Error& error) {
        // A server that takes these fields with no value at all keeps them for itself.
        if (is_refusal(error)) {
            for (const auto& field : kept) {
                facts.server_fields.insert(field.first);
            }
            co_return stored;
        }
    }
    throw Error(ErrorCode::outcome_unknown,
                "the item's fields were stored, but the record keeps " + names_of(kept) +
                    "; say what a PUT does with the option `put`: " + failure->what());
}

Put put_of(const Resource& resource) {
    const auto declared = resource.routes().put;
    return declared == Put::unknown || resource.facts().put == Put::none ? resource.facts().put
                                                                         : declared;
}

}  // namespace

Task<std::optional<std::string>> overwrite(const RecordWriter& writer, std::string item) {
    const auto& resource = writer.resource();
    const auto put = put_of(resource);
    std::optional<std::string> stored;
    bool has_put = put != Put::none;
    try {
        if (has_put) {
            auto sending = put == Put::merges ? merge(writer, item, true) : writer.put(item);
            stored = co_await std::move(sending);
        }
    } catch (const Error& error) {
        has_put = put != Put::unknown || error.code() != ErrorCode::unsupported ||
                  writer.target().path != Destination::record;
        if (has_put) {
            throw;
        }
    }
    if (!has_put) {
        stored = co_await merge(writer, item, false);
        resource.facts().put = Put::none;
    }
    if (!has_put || !stored || put != Put::unknown) {
        co_return stored;
    }
    const auto old = old_fields(resource, writer.target(), item);
    const auto is_dropped = [&](const auto& field) {
        const auto type = Json(*stored)[field.first].type();
        return type == Json::Type::missing || type == Json::Type::null;
    };
    auto kept = kept_in(*stored, old);
    if (std::ranges::any_of(old, is_dropped)) {
        resource.facts().put = Put::replaces;
    } else if (!kept.empty()) {
        stored = co_await clear_kept(writer, item, std::move(kept), *stored);
    }
    co_return stored;
}

Task<std::string> upsert(const RecordWriter& writer) {
    const auto& resource = writer.resource();
    const auto op = writer.target().op;
    const auto declared = resource.routes().put;
    std::optional<std::string> stored;
    if (writer.target().item) {
        stored = co_await overwrite(writer, std::string(op.item()));
    } else if (!writer.target().is_absent || declared == Put::creates ||
               (declared == Put::unknown && resource.facts().put != Put::none)) {
        stored = co_await writer.put_new();
    }
    if (stored) {
        co_return std::move(*stored);
    }
    std::optional<Error> conflict;
    try {
        co_return co_await writer.create();
    } catch (const Error& error) {
        if (error.code() != ErrorCode::conflict) {
            throw;
        }
        conflict = error;
    }
    // Another client may have won the race to create it.
    auto target = co_await locate(resource, op);
    const RecordWriter second(resource, std::move(target));
    if (second.target().item) {
        stored = co_await overwrite(second, std::string(op.item()));
    }
    if (!stored) {
        throw Error(*conflict);
    }
    co_return std::move(*stored);
}

bool keeps_old_fields(const Resource& resource, const KeyLookup& before, std::string_view item,
                      std::string_view stored) {
    const auto put = put_of(resource);
    return put != Put::replaces && put != Put::creates &&
           !kept_in(stored, old_fields(resource, before, item)).empty();
}

}  // namespace sheaf::rest
