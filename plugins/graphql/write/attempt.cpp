#include "write/attempt.hpp"

#include "wire/refusal.hpp"
#include "write/search.hpp"

#include <algorithm>
#include <list>
#include <map>
#include <span>
#include <utility>

namespace sheaf::graphql {
namespace {

/// Makes known, while it lives, the items without keys that a request creates.
class KeylessGuard {
public:
    KeylessGuard(ServerFacts& facts, const Writes& writes)
        : all_(&facts.keyless), own_(all_->emplace(all_->end())) {
        for (const auto* write : writes) {
            if (write->key || !own_->items.insert(write->item).second) {
                continue;
            }
            for (auto other = all_->begin(); other != own_; ++other) {
                if (other->items.contains(write->item)) {
                    other->shared.insert(write->item);
                    own_->shared.insert(write->item);
                }
            }
        }
    }
    KeylessGuard(const KeylessGuard&) = delete;
    KeylessGuard& operator=(const KeylessGuard&) = delete;
    ~KeylessGuard() { all_->erase(own_); }

    [[nodiscard]] bool is_shared(const std::string& item) const {
        return own_->shared.contains(item);
    }

private:
    std::list<KeylessItems>* all_;
    std::list<KeylessItems>::iterator own_;
};

/// One document of the request.
struct Sent {
    const std::vector<Mutation>* mutations = nullptr;
    std::span<Write* const> writes;
    Response response{};
    Claims claims{};
    bool after_failure = false;
    std::vector<Case> cases{};
    Verdicts verdicts{};
};

bool is_unknown(const Verdict& verdict) {
    return verdict.error && verdict.error->code() == ErrorCode::outcome_unknown;
}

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

/// Uses what is known of how the server goes on after a failed non-null field.
void apply_error_behaviour(Sent& sent, std::optional<bool> runs_after_error) {
    std::size_t at = 0;
    for (const auto& mutation : *sent.mutations) {
        const bool is_clean = mutation.fails_only_by_error();
        for (const auto end = at + mutation.changes.size(); at < end; ++at) {
            auto& claim = sent.cases[at].claim;
            if (claim.follows_null && claim.kind == Claim::Kind::unsure && runs_after_error) {
                claim.kind = !*runs_after_error ? Claim::Kind::not_run
                             : is_clean         ? Claim::Kind::ran
                                                : Claim::Kind::unsure;
            }
        }
    }
}

/// Sends the write that failed twice in one document. It had no effect, so that is safe, and one
/// error or two show whether the server runs the fields after a failed one.
Task<> learn_error_behaviour(Transport& transport, Sent& sent) {
    std::size_t at = 0;
    const Mutation* cause = nullptr;
    std::size_t next = 0;
    for (const auto& mutation : *sent.mutations) {
        if (sent.cases[next].claim.follows_null) {
            break;
        }
        cause = &mutation;
        at = std::exchange(next, next + mutation.changes.size());
    }
    auto& claim = sent.cases[at].claim;
    // An error of no known kind may pass, and both copies would then land.
    const auto code = claim.error ? claim.error->code() : ErrorCode::backend;
    const bool will_repeat = code != ErrorCode::backend && may_depend_on_siblings(code);
    if (cause == nullptr || claim.kind != Claim::Kind::failed || !claim.key || !will_repeat ||
        !cause->field.propagates_null() || is_unknown(sent.verdicts.writes[at])) {
        co_return;
    }
    const Document document(std::vector(2, &cause->field));
    auto sending = transport.send(document.render(), &sent);
    const auto response = co_await std::move(sending);
    const ParsedResponse parsed(document, response, transport.errors());
    const auto& first = parsed.fields.front();
    if (!first.error || first.deep ||
        std::string_view(first.error->what()) != claim.error->what()) {
        claim.kind = Claim::Kind::unknown;
    } else if (parsed.data.type() == Json::Type::null) {
        transport.facts().runs_after_error = parsed.fields.back().error.has_value();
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

void notice_wrong_option(Transport& transport, const Sent& sent) {
    const auto claimed = transport.settings().on_error;

    const auto runs = transport.facts().runs_after_error;
    if ((claimed == OnError::rollback && sent.response.has_errors() && sent.verdicts.committed) ||
        (claimed == OnError::stop && runs == true) ||
        (claimed == OnError::go_on && runs == false)) {
        transport.warn_once("the server does not do what `on_mutation_error` says; leave it out");
    }
}

Task<> decide(Transport& transport, Sent& sent, bool in_doubt, const KeylessGuard& keyless) {
    const auto& behaviour = transport.facts().runs_after_error;
    apply_error_behaviour(sent, behaviour);
    auto reading = read_records(sent, in_doubt);
    co_await std::move(reading);
    bool hangs_on_behaviour = false;
    for (auto& one : sent.cases) {
        one.has_twin = one.has_twin || keyless.is_shared(one.claim.change->item);
    }
    sent.verdicts = judge(sent.cases, in_doubt, sent.after_failure);
    if (std::ranges::any_of(sent.verdicts.writes, is_unknown)) {
        for (std::size_t at = 0; at < sent.cases.size(); ++at) {
            hangs_on_behaviour = hangs_on_behaviour || (sent.cases[at].claim.follows_null &&
                                                        is_unknown(sent.verdicts.writes[at]));
        }
        if (hangs_on_behaviour && !behaviour) {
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

/// After one document is undone, the server may give its keys to the next.
void mark_repeated_keys(std::vector<Sent>& documents) {
    std::map<std::pair<const Mapping*, std::string_view>, Case*> owners;
    for (auto& sent : documents) {
        for (auto& one : sent.cases) {
            if (!one.claim.key || one.claim.change->key) {
                continue;
            }
            auto*& owner = owners[{one.claim.change->mapping, *one.claim.key}];
            if (owner != nullptr && owner->claim.change->item == one.claim.change->item) {
                owner->has_twin = one.has_twin = true;
            }
            owner = &one;
        }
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
