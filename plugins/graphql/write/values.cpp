#include "write/values.hpp"

#include "wire/payload.hpp"

#include <items/matching.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace sheaf::graphql {
namespace {

using Kind = Claim::Kind;

bool is_nothing(std::string_view result) {
    return result == "false" || result == "0";
}

Claim claim_of_one(const Mutation& mutation, const Payload& payload, Json value,
                   const ErrorReader& errors) {
    const auto& change = *mutation.changes.front();
    const auto& route = *mutation.field.route;
    Claim claim{.change = &change, .key = change.key};
    const auto said = [&] { return errors.endpoint->redact(value.text()); };
    if (payload.failure) {
        claim.kind = Kind::failed;
        claim.error = payload.failure;
        if (!claim.key && !payload.results.empty()) {
            claim.key = Json(payload.results.front())[change.mapping->key_field].key_text();
        }
    } else if (payload.results.empty() || is_nothing(payload.results.front())) {
        claim.kind = change.may_miss() ? Kind::no_record : Kind::failed;
        claim.is_plain_miss = change.may_miss() && value.type() != Json::Type::object;
        claim.error = Error(ErrorCode::backend,
                            route.field() + " gave no record and no error, but " + said());
    } else if (route.returns_record) {
        claim.record = payload.results.front();
        claim.key = Json(*claim.record)[change.mapping->key_field].key_text();
        if (change.key && claim.key != change.key) {
            claim.kind = Kind::unknown;
            claim.error =
                Error(ErrorCode::outcome_unknown,
                      "the server ran " + route.field() + ", but it gave the record with the key " +
                          errors.endpoint->redact(quote(claim.key.value_or(""))));
        }
    } else if (!mutation.field.signature->shows_failure && !payload.affirms &&
               payload.results.front() != "true" && change.mapping->find) {
        claim.needs_check = true;
        claim.error = Error(ErrorCode::backend, route.field() + " gave " + said() +
                                                    ", and its record does not show the write; its "
                                                    "`error_fields` can select the reason");
    }
    return claim;
}

/// Gives the rows that no key claims to the items that had none. The rows' order is no evidence.
void match_keyless(std::vector<Claim>& claims, const std::map<std::string, std::string_view>& free,
                   const std::vector<std::string>& in_order) {
    std::vector<Claim*> keyless;
    std::vector<Json> items;
    for (auto& claim : claims) {
        if (!claim.key) {
            keyless.push_back(&claim);
            items.emplace_back(claim.change->item);
        }
    }
    if (keyless.empty()) {
        return;
    }
    const auto& key_field = keyless.front()->change->mapping->key_field;
    std::vector<Json> rows;
    for (const auto& row : in_order) {
        const auto found = free.find(Json(row)[key_field].key_text().value_or(""));
        if (found != free.end() && found->second.data() == row.data()) {
            rows.emplace_back(row);
        }
    }
    const auto owners = common::match_rows(items, rows);
    // A row without an owner may be any of theirs, so none of them is known to be absent.
    const bool has_strays =
        static_cast<std::size_t>(std::ranges::count_if(
            owners, [](const auto& owner) { return owner.has_value(); })) < rows.size();
    for (std::size_t at = 0; at < keyless.size(); ++at) {
        auto& claim = *keyless[at];
        if (owners[at]) {
            claim.kind = Kind::done;
            claim.record = rows[*owners[at]].text();
            claim.key = rows[*owners[at]][key_field].key_text();
        }
        claim.may_be_undone = !has_strays;
    }
}

std::vector<Claim> claims_of_many(const Mutation& mutation, const Payload& payload) {
    const auto& route = *mutation.field.route;
    const auto& key_field = mutation.changes.front()->mapping->key_field;
    std::map<std::string, std::string_view> by_key;
    std::uint64_t count = 0;
    for (const auto& result : payload.results) {
        const Json value(result);
        const bool is_row = value.type() == Json::Type::object;
        if (value.is_integer() && !payload.is_list) {
            count += static_cast<std::uint64_t>(value.integer());
        } else if (auto key = (is_row ? value[key_field] : value).key_text()) {
            by_key.emplace(std::move(*key), result);
        } else if (is_row && payload.is_list) {
            ++count;
        }
    }
    const bool counts_all = !payload.failure && count == mutation.changes.size();
    const auto error = payload.failure.value_or(
        Error(ErrorCode::backend, route.field() + " gave no result for this item, and no error"));
    std::vector<Claim> claims;
    for (const auto* change : mutation.changes) {
        auto& claim = claims.emplace_back(Claim{.change = change,
                                                .kind = Kind::unsure,
                                                .error = error,
                                                .key = change->key,
                                                .list = &mutation});
        const auto row = change->key ? by_key.extract(*change->key) : decltype(by_key)::node_type();
        if (!row.empty() || counts_all) {
            claim.kind = Kind::done;
            claim.record =
                route.returns_record && !row.empty() ? Record(row.mapped()) : std::nullopt;
            claim.needs_check = !route.returns_record && !mutation.field.signature->shows_failure;
        }
    }
    match_keyless(claims, by_key, payload.results);
    return claims;
}

}  // namespace

std::vector<Claim> read_value(const Mutation& mutation, Json value, const ErrorReader& errors) {
    const auto payload =
        read_payload(*mutation.changes.front()->mapping, *mutation.field.route, value, errors);
    if (mutation.changes.size() == 1) {
        return {claim_of_one(mutation, payload, value, errors)};
    }
    return claims_of_many(mutation, payload);
}

}  // namespace sheaf::graphql
