#include "mutate.hpp"

#include "lists.hpp"
#include "lookup.hpp"
#include "single.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

namespace sheaf::rest {
namespace {

using Ops = std::vector<Operation>;

/// A server answers a list with one status, whatever became of each entry. Where that leaves an
/// entry's outcome open, a change is sent again alone, which is safe once the server has answered
/// since it states the record's end state. A create is not, so its record is looked for first.
class Mutation {
public:
    Mutation(const Resource& resource, OpType type, bool in_order)
        : resource_(resource),
          route_(*route_for(resource.routes(), type)),
          type_(type == OpType::bulk_insert ? OpType::create : type),
          in_order_(in_order) {}

    Task<> run(Ops ops) const {
        if (type_ == OpType::create && ops.size() > 1) {
            ops = co_await filter_creates(std::move(ops));
        }
        const auto most =
            lists_items() ? resource_.routes().limits.max_items : max_keys(resource_, route_);
        if (type_ != OpType::update || lists_items()) {
            co_return co_await send(std::move(ops), most);
        }
        // With the keys in its URL, a request applies one body to them all.
        std::map<std::string_view, Ops> by_body;
        for (const auto op : ops) {
            by_body[op.item()].push_back(op);
        }
        const auto start = [&](const auto& group) { return send(group.second, most); };
        co_await run_all(by_body, start);
    }

private:
    [[nodiscard]] bool lists_items() const noexcept {
        return route_.style == Style::body && type_ != OpType::remove;
    }

    template <class Range, class Start>
    Task<> run_all(const Range& range, const Start& start) const {
        if (!in_order_) {
            co_return co_await for_each_concurrently(range, start);
        }
        for (const auto& element : range) {
            co_await start(element);
        }
    }

    Task<> send_singly(Ops ops) const {
        const auto start = [&](Operation op) { return serve_write(resource_, op); };
        co_await run_all(ops, start);
    }

    /// For writes that a list may already have applied.
    Task<> resend_singly(Ops ops) const {
        const auto start = [&](Operation op) { return resend(op); };
        co_await run_all(ops, start);
    }

    Task<> resend(Operation op) const {
        try {
            co_await write(resource_, op);
        } catch (const Error& error) {
            const auto code = error.code();
            if (code == ErrorCode::unavailable || code == ErrorCode::overloaded ||
                code == ErrorCode::timeout || code == ErrorCode::closed) {
                op.set_error(ErrorCode::outcome_unknown,
                             std::string("a list may have applied this write, and sending it "
                                         "alone failed: ") +
                                 error.what());
            } else {
                op.set_error(error);
            }
        }
    }

    /// Deals with the creates that must not share a request, and gives the others. If the server
    /// stores only some of a list, a record is known to be ours only if its key was free before.
    Task<Ops> filter_creates(Ops ops) const {
        const bool check = resource_.routes().check_conflicts;
        if (route_.atomic && !check) {
            co_return ops;
        }
        std::vector<KeyLookup> keyed;
        for (const auto op : ops) {
            if (op.has_key()) {
                keyed.emplace_back(op);
            }
        }
        co_await look_up(resource_, keyed);
        Ops shared;
        Ops alone;
        auto next = keyed.begin();
        for (const auto op : ops) {
            const auto* found = op.has_key() ? &*next++ : nullptr;
            if (found == nullptr) {
                (route_.atomic ? shared : alone).push_back(op);
            } else if (check && found->item) {
                op.set_error(ErrorCode::conflict, "the key is taken");
            } else {
                (found->item || found->error ? alone : shared).push_back(op);
            }
        }
        co_await send_singly(std::move(alone));
        co_return shared;
    }

    Task<> send(Ops ops, std::size_t max_count) const {
        if (ops.size() < 2) {
            co_return co_await send_singly(std::move(ops));
        }
        std::vector<std::string> entries;
        entries.reserve(ops.size());
        for (const auto op : ops) {
            entries.push_back(lists_items() ? keyed_item(route_, op, op.item())
                                            : key_entry(route_, op.key(), op.key_is_integer()));
        }
        const ListShape shape{.route = &route_,
                              .field = resource_.key_field(),
                              .max_count = max_count,
                              .body = std::string(lists_items() ? "" : ops.front().item()),
                              .writes = true};
        const auto packed = pack(resource_, shape, entries);
        const auto start = [&](const ListRequest& list) {
            return send_once(list.request, pick(ops, list.entries));
        };
        co_await run_all(packed.lists, start);
        co_await send_singly(pick(ops, packed.left_over));
    }

    Task<> send_once(const http::Request& request, Ops ops) const {
        const auto count = ops.size();
        if (count == 1) {
            co_return co_await send_singly(std::move(ops));
        }
        const auto reply = co_await resource_.send(request);
        if (!reply.error) {
            co_await resolve_from_reply(reply, std::move(ops));
        } else if (reply.failed_as(ErrorCode::too_large)) {
            co_await send(std::move(ops), (count + 1) / 2);
        } else if (!may_stem_from_one_entry(reply)) {
            for (const auto op : ops) {
                op.set_error(*reply.error);
            }
        } else if (type_ != OpType::create) {
            co_await resend_singly(std::move(ops));
        } else if (!route_.atomic) {
            co_await recover_creates(std::move(ops), *reply.error);
        } else {
            co_await send_singly(std::move(ops));
        }
    }

    Task<> resolve_from_reply(const http::Reply& reply, Ops ops) const {
        const auto page = reply.status != 207 ? resource_.page(reply) : std::nullopt;
        if (page) {
            match(*page, ops);
        }
        if (type_ == OpType::create) {
            co_await read_back(std::move(ops));
        } else if (type_ == OpType::remove && reply.body.empty()) {
            for (const auto op : ops) {
                resolve_write(op, {});
            }
        } else if (ops.size() == 1 || reply.status == 207) {
            co_await resend_singly(std::move(ops));
        } else {
            co_await verify(std::move(ops), page.has_value());
        }
    }

    /// Resolves writes from the rows, and leaves in `ops` those that got none.
    void match(const Page& page, Ops& ops) const {
        std::unordered_map<std::string_view, std::string_view> rows(page.rows.size());
        for (const auto& row : page.rows) {
            rows.emplace(row.key, row.text);
        }
        Ops open;
        for (const auto op : ops) {
            const auto row = op.has_key() ? rows.find(op.key()) : rows.end();
            if (row == rows.end()) {
                open.push_back(op);
            } else {
                resolve_write(op, row->second);
                rows.erase(row);
            }
        }
        if (type_ == OpType::create && rows.size() == open.size()) {
            // Keys that the server assigned can only be told by their order.
            auto next = open.begin();
            for (const auto& row : page.rows) {
                if (rows.erase(row.key) != 0) {
                    resolve_write(*next++, row.text);
                }
            }
            open.clear();
        } else if (type_ != OpType::create && !rows.empty()) {
            resource_.log_error("a write to listed keys also hit " + std::to_string(rows.size()) +
                                " other records; the server seems to ignore the route's param");
        }
        ops = std::move(open);
    }

    Task<> read_back(Ops ops) const {
        std::vector<KeyLookup> lookups;
        for (const auto op : ops) {
            if (op.has_key()) {
                lookups.emplace_back(op);
            } else {
                op.set_error(read_back_error(std::nullopt));
            }
        }
        co_await look_up(resource_, lookups);
        for (const auto& one : lookups) {
            if (one.item && has_sent_fields(one)) {
                resolve_write(one.op, *one.item);
            } else {
                one.op.set_error(read_back_error(one.error));
            }
        }
    }

    /// After a success that does not list these records. They may be absent, or passed over, or
    /// unless the reply `lists_changes`, changed.
    Task<> verify(Ops ops, bool lists_changes) const {
        std::vector<KeyLookup> lookups(ops.begin(), ops.end());
        co_await look_up(resource_, lookups);
        Ops open;
        for (const auto& one : lookups) {
            const bool changed = one.item && !lists_changes && has_sent_fields(one);
            if (one.error) {
                one.op.set_error(read_back_error(one.error));
            } else if (type_ == OpType::remove ? !one.item : changed) {
                resolve_write(one.op, one.item.value_or(""));
            } else if (type_ == OpType::update && !one.item) {
                one.op.set_error(ErrorCode::not_found, "the server has no such record");
            } else {
                open.push_back(one.op);
            }
        }
        co_await resend_singly(std::move(open));
    }

    Task<> recover_creates(Ops ops, const Error& cause) const {
        std::vector<KeyLookup> lookups(ops.begin(), ops.end());
        co_await look_up(resource_, lookups);
        const auto start = [&](const KeyLookup& one) { return recover_create(one, cause); };
        co_await run_all(lookups, start);
    }

    Task<> recover_create(KeyLookup one, const Error& cause) const {
        if (!one.item && !one.error) {
            try {
                const auto item = co_await create(resource_, one.op);
                co_return resolve_write(one.op, item);
            } catch (const Error& error) {
                one.error = error;
            }
            // The server may have answered the list before it had stored all that it would.
            std::vector<KeyLookup> again(1, KeyLookup(one.op));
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
        const auto* reason = one.item ? "its key now holds other fields" : one.error->what();
        one.op.set_error(ErrorCode::outcome_unknown,
                         std::string("a list with this item failed (") + cause.what() +
                             "), and it is not known whether the item was stored: " + reason);
    }

    [[nodiscard]] bool has_sent_fields(const KeyLookup& one) const {
        return holds_fields(Json(*one.item), Json(one.op.item()), resource_.key_field());
    }

    const Resource& resource_;
    const ListRoute& route_;
    OpType type_;
    bool in_order_;
};

}  // namespace

const ListRoute* route_for(const Routes& routes, OpType type) noexcept {
    const auto of = [](const std::optional<ListRoute>& route) { return route ? &*route : nullptr; };
    switch (type) {
        case OpType::create:
        case OpType::bulk_insert: return of(routes.create);
        case OpType::update: return of(routes.update);
        case OpType::upsert: return of(routes.upsert);
        case OpType::remove: return of(routes.remove);
        default: return nullptr;
    }
}

Task<> serve_writes(const Resource& resource, std::vector<Operation> ops, bool in_order) {
    std::erase_if(ops, [](Operation op) { return op.resolved(); });
    if (!ops.empty()) {
        const Mutation mutation(resource, ops.front().type(), in_order);
        co_await mutation.run(std::move(ops));
    }
}

}  // namespace sheaf::rest
