// Creates through the route for many. A create is never sent twice on a guess.
#include "lists.hpp"
#include "write/evidence.hpp"
#include "write/list_reply.hpp"
#include "write/mutate.hpp"
#include "write/single.hpp"

#include <items/items.hpp>
#include <items/matching.hpp>

#include <map>
#include <utility>

namespace sheaf::rest {
namespace {

class ListCreator {
public:
    ListCreator(const Resource& resource, bool in_order)
        : resource_(resource), route_(*resource.routes().create), in_order_(in_order) {}

    /// Items that must not share a request go alone, each in its turn.
    Task<> run(Ops ops) const {
        auto targets = co_await look_up_keys(ops);
        co_await try_first_key(resource_, targets, in_order_);
        std::map<std::string, std::string_view> signatures;
        Lookups shared;
        Ops alone;
        for (const auto& target : targets) {
            if (can_share(target, signatures)) {
                shared.push_back(target);
            } else if (in_order_) {
                co_await send(std::exchange(shared, {}), resource_.routes().limits.max_items);
                co_await write_singly(resource_, Ops(1, target.op), true);
            } else {
                alone.push_back(target.op);
            }
        }
        co_await send(std::move(shared), resource_.routes().limits.max_items);
        co_await write_singly(resource_, std::move(alone), false);
    }

private:
    /// If the server stores only some of a list, a record is known to be ours only if its key was
    /// free before. That is worth a request a key only where the route does not claim to be atomic.
    Task<Lookups> look_up_keys(const Ops& ops) const {
        const auto& routes = resource_.routes();
        Lookups keyed;
        for (const auto op : ops) {
            if (op.has_key() && (routes.fetch || !route_.atomic || routes.check_conflicts)) {
                keyed.emplace_back(op);
            }
        }
        co_await look_up(resource_, keyed);
        Lookups targets(ops.begin(), ops.end());
        auto next = keyed.begin();
        for (auto& target : targets) {
            if (next != keyed.end() && next->op.index() == target.op.index()) {
                target = std::move(*next++);
            }
        }
        co_return targets;
    }

    bool can_share(const KeyLookup& target,
                   std::map<std::string, std::string_view>& signatures) const {
        if (target.op.has_key()) {
            return !target.item && !target.error && resource_.facts().keeps_keys != false;
        }
        const auto item = target.op.item();
        return route_.atomic && !resource_.facts().rows_look_alike &&
               signatures.emplace(common::signature_of(Json(item)), item).first->second == item;
    }

    Task<> send(Lookups targets, std::size_t max_count) const {
        std::vector<std::string> entries;
        entries.reserve(targets.size());
        for (const auto& target : targets) {
            entries.push_back(item_entry(resource_, route_, target.op, target.op.item()));
        }
        const ListShape shape{.route = &route_,
                              .field = resource_.key_field(),
                              .max_count = max_count,
                              .writes = true};
        const auto packed = pack(resource_, shape, entries);
        const auto start = [&](const ListRequest& list) {
            return send_once(list.request, pick(targets, list.entries));
        };
        co_await run_all(packed.lists, start, in_order_);
        co_await write_singly(resource_, ops_of(pick(targets, packed.left_over)), in_order_);
    }

    Task<> send_once(const http::Request& request, Lookups targets) const {
        const auto count = targets.size();
        if (count == 1) {
            co_return co_await write_singly(resource_, ops_of(targets), in_order_);
        }
        const auto reply = co_await resource_.send(request);
        if (!reply.error) {
            co_await resolve_from_reply(reply, std::move(targets));
        } else if (reply.failed_as(ErrorCode::too_large)) {
            co_await send(std::move(targets), (count + 1) / 2);
        } else if (may_stem_from_one_entry(reply)) {
            co_await recover(std::move(targets), *reply.error);
        } else {
            for (const auto& target : targets) {
                target.op.set_error(*reply.error);
            }
        }
    }

    /// What is stored now under the key of each target that has one.
    Task<Lookups> read_again(const Lookups& targets) const {
        Lookups keyed;
        for (const auto& target : targets) {
            if (target.op.has_key()) {
                keyed.emplace_back(target.op);
            }
        }
        co_await look_up(resource_, keyed);
        co_return keyed;
    }

    Task<> resolve_from_reply(const http::Reply& reply, Lookups targets) const {
        const auto count = targets.size();
        auto read = read_list_reply(resource_, reply, targets);
        Lookups open;
        std::vector<Claim> claims;
        for (std::size_t at = 0; at < count; ++at) {
            if (read.claims[at].item) {
                resolve_write(targets[at].op, *read.claims[at].item);
            } else {
                open.push_back(std::move(targets[at]));
                claims.push_back(std::move(read.claims[at]));
            }
        }
        const auto now = co_await read_again(open);
        auto stored = now.begin();
        Lookups throttled;
        for (std::size_t at = 0; at < open.size(); ++at) {
            auto deciding = open[at].op.has_key() ? resolve_keyed(open[at], *stored++, claims[at])
                                                  : resolve_keyless(open[at].op, claims[at]);
            const bool is_resolved = co_await std::move(deciding);
            if (!is_resolved) {
                throttled.push_back(open[at]);
            }
        }
        if (!throttled.empty()) {
            resource_.report_rate_limit();
            const auto max_count = throttled.size() < count ? count : 1;
            co_await send(std::move(throttled), max_count);
        }
    }

    /// These two give false for an item that was not stored, and is to be sent again.
    Task<bool> resolve_keyed(const KeyLookup& before, const KeyLookup& now,
                             const Claim& claim) const {
        const bool is_ours = now.item && has_sent_fields(now) && (before.is_absent || !claim.error);
        if (is_ours || confirms_row(now.item, claim)) {
            resolve_write(now.op, *now.item);
        } else if (claim.is_throttled() && now.is_absent) {
            co_return false;
        } else if (claim.error && (now.is_absent || claim.error->code() == ErrorCode::conflict)) {
            now.op.set_error(claim.error->code() == ErrorCode::outcome_unknown && now.is_absent
                                 ? Error(ErrorCode::backend, claim.error->what())
                                 : *claim.error);
        } else {
            now.op.set_error(claim.error ? doubt_error(*claim.error, "its key may be taken")
                                         : read_back_error(now.error));
        }
        co_return true;
    }

    Task<bool> resolve_keyless(Operation op, const Claim& claim) const {
        if (!claim.error) {
            resource_.facts().rows_look_alike = true;
            op.set_error(ErrorCode::outcome_unknown,
                         "the server accepted a list of items without keys, but its reply does not "
                         "show which record is this one's; from now on such items go alone");
            co_return true;
        }
        try {
            if (claim.row) {
                const bool is_stored = co_await is_record(resource_, *claim.row);
                if (is_stored) {
                    resolve_write(op, claim.row->text);
                    co_return true;
                }
            }
            if (claim.is_throttled()) {
                co_return false;
            }
            op.set_error(*claim.error);
        } catch (const Error& error) {
            op.set_error(read_back_error(error));
        }
        co_return true;
    }

    /// After a refusal, which may have come when the server had stored some of the list.
    Task<> recover(Lookups targets, const Error& cause) const {
        Lookups checked;
        Ops unchecked;
        for (const auto& target : targets) {
            if (target.is_absent) {
                checked.push_back(target);
            } else {
                unchecked.push_back(target.op);
            }
        }
        const auto now = co_await read_again(checked);
        const auto start = [&](const KeyLookup& one) { return recover_checked(one, cause); };
        co_await run_all(now, start, in_order_);
        co_await recover_unchecked(std::move(unchecked), cause);
    }

    Task<> recover_checked(KeyLookup one, const Error& cause) const {
        if (one.is_absent) {
            try {
                const RecordWriter writer(resource_, one);
                const auto item = co_await writer.create();
                co_return resolve_write(one.op, item);
            } catch (const Error& error) {
                one.error = error;
            }
            // The server may have answered the list before it had stored all that it would.
            Lookups again(1, KeyLookup(one.op));
            if (one.error->code() == ErrorCode::conflict) {
                co_await look_up(resource_, again);
            }
            one.item = again.front().item;
            if (!one.item) {
                one.op.set_error(*one.error);
                co_return;
            }
        }
        if (one.item && has_sent_fields(one)) {
            co_return resolve_write(one.op, *one.item);
        }
        one.op.set_error(
            doubt_error(cause, one.item ? "its key now holds other fields" : one.error->what()));
    }

    /// The route claims to be atomic. If it is not, it has stored the first items that are good. So
    /// one good item that left no trace shows that none behind it was stored.
    Task<> recover_unchecked(Ops ops, const Error& cause) const {
        auto next = ops.begin();
        for (bool is_clean = false; !is_clean && next != ops.end(); ++next) {
            const bool in_doubt = co_await may_have_stored(resource_, *next);
            if (in_doubt) {
                next->set_error(doubt_error(cause, "a record like it exists"));
                continue;
            }
            try {
                const RecordWriter writer(resource_, KeyLookup(*next));
                const auto item = co_await writer.create();
                resolve_write(*next, item);
                is_clean = true;
            } catch (const Error& error) {
                next->set_error(error);
            }
        }
        ops.erase(ops.begin(), next);
        co_await write_singly(resource_, std::move(ops), in_order_);
    }

    [[nodiscard]] bool has_sent_fields(const KeyLookup& one) const {
        return common::holds_fields(Json(*one.item), Json(one.op.item()), resource_.key_field());
    }

    const Resource& resource_;
    const ListRoute& route_;
    bool in_order_;
};

}  // namespace

Task<> create_in_lists(const Resource& resource, Ops ops, bool in_order) {
    const ListCreator creator(resource, in_order);
    co_await creator.run(std::move(ops));
}

}  // namespace sheaf::rest
