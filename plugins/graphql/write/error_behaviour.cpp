#include "write/error_behaviour.hpp"

#include "wire/refusal.hpp"

#include <utility>

namespace sheaf::graphql {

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

bool depends_on_error_behaviour(const Sent& sent) {
    for (std::size_t at = 0; at < sent.cases.size(); ++at) {
        if (sent.cases[at].claim.follows_null && is_unknown(sent.verdicts.writes[at])) {
            return true;
        }
    }
    return false;
}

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

void notice_wrong_option(Transport& transport, const Sent& sent) {
    const auto claimed = transport.settings().on_error;
    const auto runs = transport.facts().runs_after_error;
    if ((claimed == OnError::rollback && sent.response.has_errors() && sent.verdicts.committed) ||
        (claimed == OnError::stop && runs == true) ||
        (claimed == OnError::go_on && runs == false)) {
        transport.warn_once("the server does not do what `on_mutation_error` says; leave it out");
    }
}

}  // namespace sheaf::graphql
