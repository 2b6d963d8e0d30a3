// Updates, upserts and removes through the routes for many. Where a reply leaves one's outcome
// open, it is sent again alone, which is safe since it states the record's end state.
#include "read/sample.hpp"
#include "wire/keys.hpp"
#include "write/evidence.hpp"
#include "write/list_reply.hpp"
#include "write/mutate.hpp"
#include "write/preview.hpp"
#include "write/upsert.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace sheaf::rest {
namespace {

class ListChanger {
public:
    ListChanger(const Resource& resource, OpType type)
        : resource_(resource), type_(type), route_(resource, type) {}

    Task<> run(Ops ops) const {
        route_.require_harmless();
        co_await learn_key_type(resource_);
        // With the keys in its URL, a request applies one body to them all.
        std::map<std::string_view, Ops> by_body;
        for (const auto op : ops) {
            by_body[route_.lists_items() ? "" : op.item()].push_back(op);
        }
        Ops alone;
        std::vector<Ops> chunks;
        for (auto& [body, group] : by_body) {
            split(std::move(group), chunks, alone);
        }
        const auto start = [&](const Ops& chunk) { return select_and_send(chunk, alone); };
        co_await for_each_concurrently(chunks, start);
        co_await write_singly(resource_, std::move(alone), false);
    }

private:
    void split(Ops ops, std::vector<Ops>& chunks, Ops& alone) const {
        const auto keep = [&](Ops chunk) {
            if (chunk.size() > 1) {
                chunks.push_back(std::move(chunk));
            } else {
                alone.insert(alone.end(), chunk.begin(), chunk.end());
            }
        };
        if (!route_.has_filter()) {
            return keep(std::move(ops));
        }
        const auto packed = route_.previews(keys_of(ops));
        for (const auto& list : packed.lists) {
            keep(pick(ops, list.entries));
        }
        for (const auto at : packed.left_over) {
            alone.push_back(ops[at]);
        }
    }

    [[nodiscard]] std::vector<FilterValue> keys_of(const Ops& ops) const {
        std::vector<FilterValue> keys;
        keys.reserve(ops.size());
        for (const auto op : ops) {
            keys.push_back(key_of(resource_, op));
        }
        return keys;
    }

    /// Sends those whose keys reach their own records and no others, and adds the rest to `alone`.
    Task<> select_and_send(const Ops& ops, Ops& alone) const {
        Lookups targets(ops.begin(), ops.end());
        std::optional<std::vector<Row>> rows;
        try {
            if (route_.has_filter()) {
                rows = co_await route_.preview(keys_of(ops));
            }
        } catch (const Error& error) {
            for (const auto op : ops) {
                op.set_error(error);
            }
            co_return;
        }
        // A route of its own may have no GET. At the collection's path, the filter must be seen.
        const auto& routes = resource_.routes();
        const bool can_send =
            rows || !route_.has_filter() || route_for(routes, type_)->path != routes.path;
        const auto is_unmistakable = [](Operation op) { return is_canonical(op.key()); };
        const bool looks_up =
            !rows && can_send &&
            (routes.fetch || type_ == OpType::upsert || !std::ranges::all_of(ops, is_unmistakable));
        if (looks_up) {
            co_await look_up(resource_, targets);
        }
        std::erase_if(targets, [&](KeyLookup& target) {
            bool fits = can_send;
            if (rows) {
                const auto row = std::ranges::find(*rows, target.key, &Row::key);
                fits = row != rows->end();
                target.item = fits ? std::optional(row->text) : std::nullopt;
            } else if (looks_up) {
                fits = target.item || (type_ == OpType::upsert && target.is_absent &&
                                       target.path != Destination::elsewhere);
            }
            if (!fits) {
                alone.push_back(target.op);
            }
            return !fits;
        });
        const auto most = route_.lists_items() ? routes.limits.max_items
                                               : max_keys(resource_, *route_for(routes, type_));
        co_await send(std::move(targets), most);
    }

    Task<> send(Lookups targets, std::size_t max_count) const {
        if (targets.size() < 2) {
            co_return co_await write_singly(resource_, ops_of(targets), false);
        }
        std::vector<std::string> bodies;
        bodies.reserve(targets.size());
        for (const auto& target : targets) {
            bodies.emplace_back(target.op.item());
        }
        const auto packed = route_.requests(ops_of(targets), bodies, max_count);
        const auto start = [&](const ListRequest& list) {
            return send_once(list.request, pick(targets, list.entries));
        };
        co_await for_each_concurrently(packed.lists, start);
        co_await write_singly(resource_, ops_of(pick(targets, packed.left_over)), false);
    }

    Task<> send_once(const http::Request& request, Lookups targets) const {
        const auto count = targets.size();
        if (count == 1) {
            co_return co_await write_singly(resource_, ops_of(targets), false);
        }
        const auto reply = co_await resource_.send(request);
        if (!reply.error) {
            co_await resolve_from_reply(reply, std::move(targets));
        } else if (reply.failed_as(ErrorCode::too_large)) {
            co_await send(std::move(targets), (count + 1) / 2);
        } else if (may_stem_from_one_entry(reply)) {
            co_await resend_singly(resource_, ops_of(targets));
        } else {
            for (const auto& target : targets) {
                target.op.set_error(*reply.error);
            }
        }
    }

    [[nodiscard]] bool is_complete(const KeyLookup& before, std::string_view stored) const {
        return type_ != OpType::upsert ||
               !keeps_old_fields(resource_, before, before.op.item(), stored);
    }

    Task<> resolve_from_reply(const http::Reply& reply, Lookups targets) const {
        const auto read = read_list_reply(resource_, reply, targets);
        if (read.others > 0 && type_ != OpType::upsert) {
            resource_.facts().harmful.insert(type_);
            resource_.warn("a write to listed keys also reached other records; check the option `" +
                           std::string(route_.option()) + "`, which is not used again");
        }
        Ops again;
        Lookups open;
        std::vector<std::size_t> places;
        for (std::size_t at = 0; at < targets.size(); ++at) {
            const auto& item = read.claims[at].item;
            if (!item) {
                open.emplace_back(targets[at].op);
                places.push_back(at);
            } else if (is_complete(targets[at], *item)) {
                resolve_write(targets[at].op, *item);
            } else {
                again.push_back(targets[at].op);
            }
        }
        // Those that the reply does not list may be absent, or passed over, or changed after all.
        co_await look_up(resource_, open);
        for (std::size_t at = 0; at < open.size(); ++at) {
            const auto& claim = read.claims[places[at]];
            if (!resolve_from_record(targets[places[at]], open[at], claim, read.is_list)) {
                again.push_back(open[at].op);
            }
        }
        if (std::ranges::any_of(read.claims, &Claim::is_throttled)) {
            resource_.report_rate_limit();
        }
        co_await resend_singly(resource_, std::move(again));
    }

    /// False if the write must be sent again.
    [[nodiscard]] bool resolve_from_record(const KeyLookup& before, const KeyLookup& now,
                                           const Claim& claim, bool reply_lists_changes) const {
        const auto op = now.op;
        const bool has_changed =
            now.item && (confirms_row(now.item, claim) || (!reply_lists_changes && !claim.error)) &&
            common::holds_fields(Json(*now.item), Json(op.item()), resource_.key_field()) &&
            is_complete(before, *now.item);
        if (now.error) {
            op.set_error(read_back_error(now.error));
        } else if (type_ == OpType::remove ? now.is_absent : has_changed) {
            resolve_write(op, now.item.value_or(""));
        } else if (type_ == OpType::update && now.is_absent) {
            op.set_error(ErrorCode::not_found, "the server has no such record");
        } else if (claim.row && !claim.is_throttled() && !confirms_row(now.item, claim)) {
            op.set_error(*claim.error);
        } else {
            return false;
        }
        return true;
    }

    const Resource& resource_;
    OpType type_;
    ChangeRoute route_;
};

}  // namespace

Task<> change_in_lists(const Resource& resource, Ops ops) {
    const ListChanger changer(resource, ops.front().type());
    co_await changer.run(std::move(ops));
}

}  // namespace sheaf::rest
