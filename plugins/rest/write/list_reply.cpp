#include "write/list_reply.hpp"

#include "write/evidence.hpp"
#include "write/locate.hpp"

#include <items/items.hpp>
#include <items/matching.hpp>

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace sheaf::rest {
namespace {

/// Whether a row has none of the fields that were sent, as {"id": 1, "result": "created"} has not.
bool is_receipt(const Row& row, Operation op) {
    bool sent_any = false;
    for (const auto& member : Json(op.item())) {
        if (!member.name.is_string(op.key_field()) && member.value.type() != Json::Type::null) {
            if (Json(row.text)[member.name.string()].exists()) {
                return false;
            }
            sent_any = true;
        }
    }
    return sent_any;
}

Claim claim_of(const Resource& resource, const Row& row, const KeyLookup& target, bool is_mixed) {
    Claim claim;
    if (is_suspect(resource, row, target)) {
        claim.error = resource.reported_error(row.complaint->status, row.text);
        claim.row = row;
    } else if (!is_mixed && !is_receipt(row, target.op)) {
        claim.item = row.text;
    }
    return claim;
}

bool has_stable_fields(Json row, Json item) {
    for (const auto& [name, value] : item) {
        if (const auto own = row[name.string()];
            common::is_stable(value) && own.exists() && !common::holds(own, value)) {
            return false;
        }
    }
    return true;
}

/// An error has no key and no fields, so only its position says whose it is. A read checks that for
/// an item with a key. For one without, false means that the `stored` rows contradict it.
bool assign_failures(const Resource& resource, const std::vector<FailedRow>& failures,
                     const Lookups& targets, const std::vector<Json>& stored,
                     std::vector<Claim>& claims) {
    std::vector<bool> has_failed(targets.size());
    for (const auto& failure : failures) {
        if (failure.position >= targets.size() || claims[failure.position].item) {
            return false;
        }
        has_failed[failure.position] = true;
    }
    for (std::size_t at = 0; !failures.empty() && at < targets.size(); ++at) {
        const auto fits = [&](Json row) {
            return has_stable_fields(row, Json(targets[at].op.item()));
        };
        if (!targets[at].op.has_key() && !has_failed[at] && std::ranges::none_of(stored, fits)) {
            return false;
        }
    }
    for (const auto& failure : failures) {
        claims[failure.position].error = resource.reported_error(failure.status, failure.text);
    }
    return true;
}

}  // namespace

ListReply read_list_reply(const Resource& resource, const http::Reply& reply,
                          const Lookups& targets) {
    ListReply read;
    read.claims.resize(targets.size());
    const auto page = resource.page(reply);
    if (!page) {
        return read;
    }
    // A 207 may mark its failures in any way, so its rows prove no success.
    const bool is_mixed = reply.status == 207;
    read.is_list = !is_mixed;
    std::unordered_map<std::string_view, const Row*> rows(page->rows.size());
    for (const auto& row : page->rows) {
        rows.emplace(row.key, &row);
    }
    std::vector<std::size_t> keyless;
    std::vector<Json> items;
    for (std::size_t at = 0; at < targets.size(); ++at) {
        if (!targets[at].op.has_key()) {
            keyless.push_back(at);
            items.emplace_back(targets[at].op.item());
        } else if (const auto row = rows.find(targets[at].key); row != rows.end()) {
            read.claims[at] = claim_of(resource, *row->second, targets[at], is_mixed);
            read.is_list = read.is_list && (read.claims[at].item || read.claims[at].error);
            rows.erase(row);
        }
    }
    read.others = rows.size();
    // Rows under keys that nobody sent: the server may assign its own, which then mean nothing.
    for (std::size_t at = 0; read.others > keyless.size() && at < targets.size(); ++at) {
        auto& item = read.claims[at].item;
        const auto op = targets[at].op;
        if (item && is_create(op) &&
            !common::holds_fields(Json(*item), Json(op.item()), op.key_field())) {
            item.reset();
        }
    }
    if (page->rows.size() + page->failures.size() != targets.size()) {
        return read;
    }
    std::vector<const Row*> free_rows;
    std::vector<Json> stored;
    for (const auto& row : page->rows) {
        if (rows.contains(row.key)) {
            free_rows.push_back(&row);
            stored.emplace_back(row.text);
        }
    }
    if (!assign_failures(resource, page->failures, targets, stored, read.claims)) {
        return read;
    }
    for (auto at = keyless.size(); at-- > 0;) {
        if (read.claims[keyless[at]].error) {
            keyless.erase(keyless.begin() + static_cast<std::ptrdiff_t>(at));
            items.erase(items.begin() + static_cast<std::ptrdiff_t>(at));
        }
    }
    const auto owners = common::match_rows(items, stored);
    for (std::size_t at = 0; at < keyless.size(); ++at) {
        if (owners[at]) {
            read.claims[keyless[at]] =
                claim_of(resource, *free_rows[*owners[at]], targets[keyless[at]], false);
        }
    }
    return read;
}

bool confirms_row(const std::optional<std::string>& stored, const Claim& claim) {
    return stored && claim.row && common::holds(Json(*stored), Json(claim.row->text));
}

}  // namespace sheaf::rest
