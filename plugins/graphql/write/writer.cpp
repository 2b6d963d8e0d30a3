#include "write/writer.hpp"

#include "wire/refusal.hpp"
#include "wire/splitting.hpp"
#include "write/segments.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace sheaf::graphql {
namespace {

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

Task<> Writer::run() {
    Writes all;
    for (auto& write : writes_) {
        all.push_back(&write);
    }
    auto segments = in_order_ ? cut_into_segments(all) : std::vector(1, group_by_field(all));
    for (auto& segment : segments) {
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
    const bool is_refused_for_good = result.refused && again.empty();
    auto rest = splits ? send_smaller(packet, std::move(again), result)
                       : send_all(std::move(again), history);
    const bool took_rest = co_await std::move(rest);
    co_return took_rest && !is_refused_for_good;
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
