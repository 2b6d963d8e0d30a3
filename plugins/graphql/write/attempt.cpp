#include "write/attempt.hpp"

#include "wire/refusal.hpp"
#include "write/error_behaviour.hpp"
#include "write/search.hpp"
#include "write/twins.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <utility>

namespace sheaf::graphql {
namespace {

Task<> exchange(Transport& transport, Sent& sent, const void* batch) {
    std::vector<const Field*> fields;
    for (const auto& mutation : *sent.mutations) {
        fields.push_back(&mutation.field);
    }
    const Document document(std::move(fields));
    const auto errors = transport.errors();
    auto sending = transport.send(document.render(), batch);
    sent.response = co_await std::move(sending);
    bool fails_when_skipped = false;
    if (may_be_invalid(document, sent.response, errors)) {
        auto probing = transport.send(document.render(true), &sent);
        const auto skipped = co_await std::move(probing);
        const auto message = [](const Response& response) {
            return Json(response.body)["errors"].begin()->value["message"].text();
        };
        fails_when_skipped = message(skipped) == message(sent.response) ||
                             (is_over_limit(skipped) && is_over_limit(sent.response));
    }
    sent.claims = read_claims(*sent.mutations, document, sent.response, errors,
                              transport.settings().on_error, fails_when_skipped);
    for (auto& claim : sent.claims.writes) {
        sent.cases.push_back({.claim = std::move(claim)});
    }
}

Task<> read_records(Sent& sent, bool in_doubt) {
    std::vector<Lookup> lookups;
    std::vector<Case*> readers;
    for (std::size_t at = 0; at < sent.cases.size(); ++at) {
        if (auto& one = sent.cases[at];
            needs_read(one.claim, in_doubt) && !one.was_read && !one.read_error) {
            lookups.push_back({sent.writes[at]->context, *one.claim.key});
            readers.push_back(&one);
        }
    }
    auto reading = look_up(lookups);
    co_await std::move(reading);
    for (std::size_t at = 0; at < readers.size(); ++at) {
        readers[at]->was_read = !lookups[at].error;
        readers[at]->stored = std::move(lookups[at].record);
        readers[at]->read_error = std::move(lookups[at].error);
    }
}

Task<> search_for_keyless(Sent& sent) {
    std::map<std::pair<std::string_view, std::string_view>, std::vector<std::size_t>> groups;
    for (std::size_t at = 0; at < sent.cases.size(); ++at) {
        const auto& claim = sent.cases[at].claim;
        if (!claim.key && claim.may_be_undone && claim.kind != Claim::Kind::unknown &&
            is_unknown(sent.verdicts.writes[at])) {
            groups[sent.writes[at]->context.group()].push_back(at);
        }
    }
    const auto search = [&sent](const auto& group) {
        std::vector<Case*> cases;
        for (const auto at : group.second) {
            cases.push_back(&sent.cases[at]);
        }
        return search_list(sent.writes[group.second.front()]->context, std::move(cases));
    };
    co_await http::for_each_concurrently(groups, search);
}

Task<> decide(Transport& transport, Sent& sent, bool in_doubt, const KeylessGuard& keyless) {
    const auto& behaviour = transport.facts().runs_after_error;
    apply_error_behaviour(sent, behaviour);
    auto reading = read_records(sent, in_doubt);
    co_await std::move(reading);
    keyless.mark_twins(sent);
    sent.verdicts = judge(sent.cases, in_doubt, sent.after_failure);
    if (std::ranges::any_of(sent.verdicts.writes, is_unknown)) {
        if (!behaviour && depends_on_error_behaviour(sent)) {
            auto learning = learn_error_behaviour(transport, sent);
            co_await std::move(learning);
        }
        apply_error_behaviour(sent, behaviour);
        sent.verdicts = judge(sent.cases, in_doubt, sent.after_failure);
        auto searching = search_for_keyless(sent);
        co_await std::move(searching);
        sent.verdicts = judge(sent.cases, in_doubt, sent.after_failure);
    }
    if (in_doubt) {
        notice_wrong_option(transport, sent);
    }
}

}  // namespace

Task<Attempt> attempt(const Packet& packet) {
    auto& transport = packet.writes.front()->context.transport();
    const KeylessGuard keyless(transport.facts(), packet.writes);
    std::vector<Sent> documents;
    std::span<Write* const> rest = packet.writes;
    for (const auto& mutations : packet.documents) {
        std::size_t count = 0;
        for (const auto& mutation : mutations) {
            count += mutation.changes.size();
        }
        documents.push_back({.mutations = &mutations, .writes = rest.first(count)});
        rest = rest.subspan(count);
    }
    std::vector<Sent*> all;
    all.reserve(documents.size());
    for (auto& sent : documents) {
        all.push_back(&sent);
    }
    const auto send = [&](Sent* sent) { return exchange(transport, *sent, &packet); };
    co_await http::for_each_concurrently(all, send);

    bool in_doubt = false;
    for (auto& sent : documents) {
        sent.after_failure = in_doubt || sent.response.has_failed_sibling;
        in_doubt = in_doubt || sent.claims.has_failure;
    }
    if (!in_doubt) {
        const auto confirm = [](Sent* sent) { return read_records(*sent, false); };
        co_await http::for_each_concurrently(all, confirm);
        in_doubt = std::ranges::any_of(documents, [](const Sent& sent) {
            return std::ranges::any_of(sent.cases, is_contradicted);
        });
    }
    if (in_doubt) {
        mark_repeated_keys(documents);
    }
    const auto check = [&](Sent* sent) { return decide(transport, *sent, in_doubt, keyless); };
    co_await http::for_each_concurrently(all, check);

    Attempt result;
    for (auto& sent : documents) {
        for (std::size_t at = 0; at < sent.cases.size(); ++at) {
            auto& goes_alone = sent.writes[at]->goes_alone;
            if (sent.verdicts.writes[at].goes_alone && !std::exchange(goes_alone, true)) {
                result.has_suspects = true;
            }
        }
        result.has_failed_sibling = result.has_failed_sibling || sent.response.has_failed_sibling;
        std::ranges::move(sent.verdicts.writes, std::back_inserter(result.verdicts));
        if (!result.refused) {
            result.refused = sent.claims.refused || is_over_limit(sent.response);
            result.response = std::move(sent.response);
        }
        result.is_open = result.is_open || std::ranges::any_of(sent.cases, [](const Case& one) {
                             return one.claim.kind == Claim::Kind::unknown;
                         });
    }
    co_return result;
}

}  // namespace sheaf::graphql
