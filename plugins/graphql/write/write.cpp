#include "write/write.hpp"

#include <sheaf/sdk/bulk.hpp>
#include <sheaf/sdk/keys.hpp>

#include <array>
#include <utility>

namespace sheaf::graphql {
namespace {

std::pair<Purpose, ResultDetail> kind_of(plugin::Operation op) {
    switch (op.type()) {
        case OpType::create: return {Purpose::create, ResultDetail::record};
        case OpType::update: return {Purpose::update, ResultDetail::record};
        case OpType::upsert: return {Purpose::upsert, ResultDetail::record};
        case OpType::remove: return {Purpose::remove, ResultDetail::success};
        case OpType::bulk_insert:
            return {Purpose::create, op.has_key() ? ResultDetail::success : ResultDetail::record};
        case OpType::bulk_delete: return {Purpose::remove, ResultDetail::found};
        default: return {Purpose::update, ResultDetail::found};
    }
}

/// Binds `item`, and refuses one of which the route would drop a part.
Bindings bind_item(const Route& route, const Mapping& mapping, Json item, const Record& key) {
    const auto drops = [&](const std::string& what) {
        return Error(ErrorCode::bad_request, "the arguments of " + route.field() +
                                                 " have no place for " + what +
                                                 ", which would be lost");
    };
    Bindings bindings;
    std::string fields = "{";
    for (const auto& [name, value] : item) {
        if (name.is_string(mapping.key_field)) {
            continue;
        }
        append_part(fields, std::string(name.text()) + ':', value.text());
        if (auto own = "fields." + name.string(); route.uses(own)) {
            bindings.emplace(std::move(own), value.text());
        } else if (!route.uses("fields") && !route.uses("item")) {
            throw drops("the field " + std::string(name.text()));
        }
    }
    if (key && !route.uses("key") && !route.uses("item")) {
        throw drops("a key");
    }
    if (!key && !route.returns_record) {
        throw Error(ErrorCode::bad_request, "`read_back` needs an item with a key");
    }
    if (route.uses("item")) {
        auto whole = fields;
        if (key) {
            append_part(whole, quote(mapping.key_field) + ':', *key);
        }
        bindings["item"] = std::move(whole += '}');
    }
    bindings["fields"] = std::move(fields += '}');
    if (key) {
        bindings["key"] = *key;
    }
    return bindings;
}

std::string element_of(const Write& write, const Route& route, const Record& key) {
    if (write.purpose == Purpose::remove) {
        return key.value();
    }
    auto bindings = bind_item(route, *write.mapping, Json(write.item), key);
    return route.item
               ? route.item->fill(write.context.with_params(std::move(bindings))).value_or("{}")
               : std::move(bindings["item"]);
}

}  // namespace

Write::Write(const OperationContext& of, std::string fields)
    : Change{.mapping = &of.mapping(), .item = std::move(fields)}, context(of) {
    const auto op = context.op();
    std::tie(purpose, needed) = kind_of(op);
    if (!routes()) {
        constexpr std::array names{"find", "list", "create", "update", "upsert", "remove"};
        throw missing_route(names.at(static_cast<std::size_t>(purpose)));
    }
    if (op.has_key()) {
        key = op.key();
    } else if (mapping->assign_keys) {
        key = plugin::new_key();
        existed = false;
    }
    const auto json = key ? mapping->key_json(*key) : std::nullopt;
    if (key && !json) {
        if (!may_miss()) {
            throw Error(ErrorCode::bad_request, "this collection's keys are integers");
        }
        return;
    }
    std::optional<Error> refusal;
    for (const auto* route : {&routes().many, &routes().one}) {
        try {
            if (!route->has_value()) {
                continue;
            }
            std::ignore = context.signature(**route);
            if ((*route)->many) {
                element = element_of(*this, **route, json);
            } else {
                bindings = bind_item(**route, *mapping, Json(item), json);
            }
        } catch (const Error& error) {
            // A route that does not fit the schema must not go unnoticed behind the other.
            if (error.code() != ErrorCode::bad_request) {
                throw;
            }
            refusal = error;
        }
    }
    if (!bindings && !element) {
        throw Error(refusal.value());
    }
}

bool Write::changes_nothing() const {
    for (const auto& member : Json(item)) {
        if (!member.name.is_string(mapping->key_field)) {
            return false;
        }
    }
    return purpose == Purpose::update;
}

void Write::finish(const Record& record) const {
    const auto op = context.op();
    if (op.type() == OpType::bulk_insert) {
        plugin::resolve_bulk_insert(op, record.value_or(""));
    } else if (needed == ResultDetail::found) {
        plugin::resolve_bulk_write(op, true);
    } else {
        op.set_result(purpose == Purpose::remove ? std::nullopt : record);
    }
}

void Write::miss(const std::optional<Error>& words) const {
    const auto op = context.op();
    if (op.type() == OpType::update || op.type() == OpType::bulk_update) {
        op.set_error(ErrorCode::not_found, words ? words->what() : "the server has no such record");
    } else if (op.type() == OpType::remove) {
        op.set_result(std::nullopt);
    } else {
        plugin::resolve_bulk_write(op, false);
    }
}

}  // namespace sheaf::graphql
