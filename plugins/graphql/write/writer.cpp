#include "write/writer.hpp"

#include "wire/refusal.hpp"
#include "wire/splitting.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <utility>

namespace sheaf::graphql {
namespace {

/// In a bulk a field for many items takes requests of its own, which a short run does not repay.
constexpr std::size_t shortest_bulk_run = 8;

/// How many of the first writes one field could carry, were there no limits.
std::size_t run_size(std::span<Write* const> writes) {
    std::set<std::string_view> keys;
    const auto breaks_run = [&](const Write* write) {
        return !can_share_field(*writes.front(), *write) ||
               (write->key && !keys.insert(*write->key).second);
    };
    return static_cast<std::size_t>(std::ranges::find_if(writes, breaks_run) - writes.begin());
}

/// If a field for many items fails, a record that is there, or gone, may have been so before.
bool needs_preview(const Write& write) {
    return write.key && !write.existed && write.mapping->find.many &&
           (write.purpose == Purpose::create ||
            (write.purpose == Purpose::remove && write.needed == ResultDetail::found));
}

/// Answers the writes that a read can, and notes what it shows of the rest.
Task<> preview(const Writes& writes) {
    std::vector<Lookup> lookups;
    Writes readers;
    for (std::span rest = writes; !rest.empty();) {
        const auto run = rest.first(std::max<std::size_t>(run_size(rest), 1));
        for (auto* write : run) {
            if (write->changes_nothing() ? bool(write->mapping->find)
                                         : run.size() > 1 && needs_preview(*write)) {
                lookups.push_back({write->context, *write->key});
                readers.push_back(write);
            }
        }
        rest = rest.subspan(run.size());
    }
    auto reading = look_up(lookups);
    co_await std::move(reading);
    for (std::size_t at = 0; at < readers.size(); ++at) {
        auto& write = *readers[at];
        const auto& [context, key, answers_op, record, error] = lookups[at];
        if (write.purpose == Purpose::update && error) {
            write.fail(*error);
        } else if (error) {
            continue;
        } else if (write.purpose == Purpose::create && record) {
            write.fail(Error(ErrorCode::conflict, "the server has a record with this key"));
        } else if (write.may_miss() && !record) {
            write.miss();
        } else if (write.purpose == Purpose::update) {
            write.finish(record);
        } else {
            write.existed = record.has_value();
        }
    }
}

void answer(const Write& write, const Verdict& verdict) {
    if (verdict.kind == Verdict::Kind::not_found) {
        write.miss(verdict.error);
        return;
    }
    if (verdict.error) {
        write.fail(*verdict.error);
        return;
    }
    if (!write.key) {
        write.context.transport().facts().created[write.mapping] = write.item;
    }
    write.finish(verdict.record);
}

}  // namespace

void Writer::add(const OperationContext& context, std::string fields) {
    try {
        Write write(context, std::move(fields));
        if (write.bindings || write.element) {
            writes_.push_back(std::move(write));
        } else {
            write.miss();
        }
    } catch (const Error& error) {
        context.op().set_error(error);
    }
}

// A read before or after a segment shows each of its writes: none has the key of another, and none
// that is read first follows one that could change what it finds.
std::vector<Writes> Writer::segments() {
    Writes all;
    for (auto& write : writes_) {
        all.push_back(&write);
    }
    if (!in_order_) {
        // Those that can share a field follow the first of them.
        std::map<std::tuple<std::pair<std::string_view, std::string_view>, Purpose>, std::size_t>
            places;
        std::vector<Writes> groups(all.size());
        for (std::size_t at = 0; at < all.size(); ++at) {
            auto* write = all[at];
            const auto place =
                write->element
                    ? places.try_emplace({write->context.group(), write->purpose}, at).first->second
                    : at;
            groups[place].push_back(write);
        }
        all.clear();
        for (const auto& group : groups) {
            all.insert(all.end(), group.begin(), group.end());
        }
        return {all};
    }
    std::vector<Writes> cut(1);
    std::set<std::pair<const Mapping*, std::string_view>> keys;
    for (std::span<Write* const> rest = all; !rest.empty();) {
        auto* write = rest.front();
        const auto run = run_size(rest);
        const bool is_list = run >= shortest_bulk_run || (run > 0 && !write->bindings);
        const bool repeats = write->key && keys.contains({write->mapping, *write->key});
        if (is_list || repeats || write->changes_nothing()) {
            cut.emplace_back();
            keys.clear();
        }
        const auto taken = rest.first(is_list ? run : 1);
        cut.back().insert(cut.back().end(), taken.begin(), taken.end());
        rest = rest.subspan(taken.size());
        if (is_list) {
            cut.emplace_back();
            continue;
        }
        write->element.reset();
        if (write->key) {
            keys.emplace(write->mapping, *write->key);
        }
    }
    return cut;
}

Task<> Writer::run() {
    for (auto& segment : segments()) {
        auto sending = send_segment(std::move(segment));
        co_await std::move(sending);
    }
    writes_.clear();
}

Task<> Writer::send_segment(Writes writes) {
    if (!is_blocked_) {
        auto reading = preview(writes);
        co_await std::move(reading);
    }
    auto sending = send_all(std::move(writes), History());
    co_await std::move(sending);
}

Task<bool> Writer::send_all(Writes writes, History history) {
    std::erase_if(writes, [](const Write* write) { return write->context.op().resolved(); });
    std::vector<Task<bool>> tasks;
    std::span<Write* const> rest = writes;
    while (!rest.empty() && !is_blocked_) {
        auto packet = pack(rest, in_order_ ? 1 : transport_->max_documents());
        rest = rest.subspan(packet.writes.size());
        // Keys that a rollback gives up must not go to the next request before they are checked.
        const bool assigns_keys =
            std::ranges::any_of(packet.writes, [](const Write* write) { return !write->key; });
        const bool waits =
            in_order_ || packet.has_sample || (assigns_keys && packet.writes.size() > 1);
        tasks.push_back(send_packet(std::move(packet), history));
        if (waits) {
            co_await tasks.back().finished();
        }
    }
    for (const auto* write : rest) {
        write->fail(Error(ErrorCode::unavailable,
                          "not sent, since it could overtake an earlier write whose outcome is "
                          "unknown"));
    }
    auto all = all_true(std::move(tasks));
    co_return co_await std::move(all);
}

Task<bool> Writer::send_packet(Packet packet, History history) {
    auto trying = attempt(packet);
    const auto result = co_await std::move(trying);
    is_blocked_ = is_blocked_ || (in_order_ && result.is_open);

    const auto is_resent = [](const Verdict& one) { return one.kind == Verdict::Kind::resend; };
    const auto is_throttled = [&](const Verdict& one) {
        return is_resent(one) && one.error->code() == ErrorCode::overloaded;
    };
    const bool has_progress = !std::ranges::all_of(result.verdicts, is_resent);
    const bool throttled = std::ranges::any_of(result.verdicts, is_throttled);
    history.throttled = has_progress ? 1 : history.throttled + 1;
    const bool waits = throttled && transport_->slow_down(result.response, history.throttled);

    const bool has_siblings = packet.writes.size() > 1 || result.has_failed_sibling;
    Writes again;

    for (std::size_t at = 0; at < packet.writes.size(); ++at) {
        const auto& verdict = result.verdicts[at];
        if (is_resent(verdict) && (is_throttled(verdict) ? waits : has_siblings)) {
            again.push_back(packet.writes[at]);
        } else {
            answer(*packet.writes[at], verdict);
        }
    }
    // A reply may name only one bad write of many. Halves keep the rounds few and small then.
    const bool is_stuck = again.size() == packet.writes.size();
    const bool splits =
        again.size() > 1 && !waits && !result.has_suspects && (is_stuck || history.deferred);
    history.deferred = true;
    const bool took_all = !result.refused || !again.empty();
    auto rest = splits ? send_smaller(packet, std::move(again), result)
                       : send_all(std::move(again), history);
    const bool took_rest = co_await std::move(rest);
    co_return took_all&& took_rest;
}

Task<bool> Writer::send_smaller(const Packet& packet, Writes writes, const Attempt& result) {
    const auto& mutations = packet.documents.front();
    const auto& route = *mutations.front().field.route;
    const auto has_route = [&](const Mutation& one) { return one.field.route == &route; };
    const bool is_whole = packet.documents.size() == 1 && writes.size() == packet.writes.size();
    // Only a count of fields for one write each, or of the items in one field, is a size to keep.
    const bool counts_items = is_whole && mutations.size() == 1;
    const bool counts_fields = is_whole && mutations.size() == writes.size();
    const auto remember = [&](std::size_t size) {
        auto& facts = transport_->facts();
        for (const auto& mutation : mutations) {
            if (result.refused && (counts_items || counts_fields)) {
                (counts_items ? facts.items : facts.fields).lower(*mutation.field.route, size);
            }
        }
    };
    const auto send = [this](Writes part) {
        return send_all(std::move(part), History{.deferred = true});
    };

    const auto first = is_whole ? smaller_size(result.response, writes.size()) : writes.size() / 2;
    const bool is_limit = is_over_limit(result.response) &&
                          (first >= smallest_guess || std::ranges::all_of(mutations, has_route));
    const auto has_key = [](const Write* write) { return write->key.has_value(); };
    auto splitting = in_order_ || result.refused || !std::ranges::all_of(writes, has_key)
                         ? send_in_parts(std::move(writes), first, is_limit, send, remember)
                         : send_both_halves(writes, send);
    co_return co_await std::move(splitting);
}

}  // namespace sheaf::graphql
