#include "write/verdicts.hpp"

#include <map>
#include <utility>

namespace sheaf::graphql {
namespace {

/// An error of no known kind may have been thrown after the write.
bool is_deliberate(const Claim& claim) {
    return claim.error && claim.error->code() != ErrorCode::backend;
}

bool says_landed(const Claim& claim) {
    return claim.kind == Claim::Kind::done || claim.kind == Claim::Kind::ran;
}

Verdict unknown(const Case& one) {
    const auto& error = one.claim.error;
    if (error && error->code() == ErrorCode::outcome_unknown) {
        return {.kind = Verdict::Kind::failed, .error = error};
    }
    std::string text = error ? error->what() : "another write of its request failed";
    if (one.read_error) {
        text += std::string("; reading its record failed: ") + one.read_error->what();
    } else if (one.claim.kind != Claim::Kind::unknown) {
        text += "; no read shows whether this write landed";
    }
    return {.kind = Verdict::Kind::failed, .error = Error(ErrorCode::outcome_unknown, text)};
}

Verdict landed(const Case& one, const Record& record) {
    return record || one.claim.change->needed != ResultDetail::record ? Verdict{.record = record}
                                                                      : unknown(one);
}

Verdict resend(const Case& one) {
    return {.kind = Verdict::Kind::resend,
            .error = one.claim.error.value_or(
                Error(ErrorCode::backend, "the server reported the write, but has not kept it")),
            .goes_alone = one.claim.is_suspect};
}

/// What is known of the items of one field.
struct ListEvidence {
    void add(const Case& one, Evidence evidence) {
        absent += evidence == Evidence::not_landed ? 1 : 0;
        first_absent = absent == 1 && evidence == Evidence::not_landed ? &one : first_absent;
        any_present = any_present || says_landed(one.claim) || one.is_listed == true ||
                      evidence == Evidence::landed || evidence == Evidence::holds ||
                      evidence == Evidence::resembles;
    }

    /// One absent item may be the bad one among others that landed. More, and none present, show
    /// that the field was undone, or stopped before the first of them.
    [[nodiscard]] bool rules_out(const Case& one) const noexcept {
        return absent > 1 && !any_present && first_absent < &one;
    }

    int absent = 0;
    const Case* first_absent = nullptr;
    bool any_present = false;
};

/// Writes of one document are undone together or not at all, so each is evidence for the others.
class Judge {
public:
    Judge(const std::vector<Case>& cases, bool in_doubt, bool after_failure)
        : cases_(cases), in_doubt_(in_doubt), has_failed_(after_failure) {
        for (const auto& one : cases) {
            auto evidence = one.was_read ? weigh(one.claim, one.stored) : Evidence::none;
            evidence = evidence == Evidence::landed && one.has_twin ? Evidence::none : evidence;
            evidence_.push_back(one.is_listed == false ? Evidence::not_landed : evidence);
            if (one.claim.list != nullptr) {
                lists_[one.claim.list].add(one, evidence_.back());
            }
            committed_ = committed_ || evidence == Evidence::landed;
            undone_ =
                undone_ || (evidence == Evidence::not_landed && says_landed(one.claim) &&
                            !one.claim.needs_check &&
                            // Without its record, an update may only seem undone.
                            (one.claim.record || one.claim.change->purpose != Purpose::update));
        }
    }

    Verdicts run() && {
        Verdicts verdicts{.writes = {}, .committed = committed_};
        for (std::size_t at = 0; at < cases_.size(); ++at) {
            verdicts.writes.push_back(decide(cases_[at], evidence_[at]));
            has_failed_ = has_failed_ || cases_[at].claim.kind == Claim::Kind::failed;
        }
        return verdicts;
    }

private:
    [[nodiscard]] Verdict decide(const Case& one, Evidence evidence) const {
        switch (one.claim.kind) {
            case Claim::Kind::done:
            case Claim::Kind::ran:
                return in_doubt_ ? check_success(one, evidence) : accept_success(one);
            case Claim::Kind::no_record:
            case Claim::Kind::failed: return check_failure(one, evidence);
            case Claim::Kind::unsure: return check_unsure(one, evidence);
            case Claim::Kind::not_run: return resend(one);
            case Claim::Kind::refused:
                return {.kind = Verdict::Kind::failed, .error = one.claim.error};
            case Claim::Kind::unknown: break;
        }
        return unknown(one);
    }

    static Verdict accept_success(const Case& one) {
        if (one.was_read && !one.stored && one.claim.change->purpose == Purpose::update) {
            return {.kind = Verdict::Kind::not_found};
        }
        return landed(one, one.claim.record ? one.claim.record : one.stored);
    }

    [[nodiscard]] Verdict check_success(const Case& one, Evidence evidence) const {
        const auto& claim = one.claim;
        // An error that names no field may have left a null in the reply's record.
        const bool is_whole = claim.record && !claim.error && !undone_;
        const auto& record = is_whole ? claim.record : one.stored;
        switch (evidence) {
            case Evidence::landed:
                return undone_ && !claim.change->key ? unknown(one) : landed(one, record);
            case Evidence::holds: return landed(one, record);
            case Evidence::missing:
                return claim.record ? unknown(one) : Verdict{.kind = Verdict::Kind::not_found};
            case Evidence::not_landed:
                // A later write of the document, or another client, may have changed the record.
                return committed_ && !claim.needs_check ? unknown(one) : resend(one);
            case Evidence::other_record:
            case Evidence::resembles:
            case Evidence::none: break;
        }
        if (committed_ == undone_ || (committed_ && claim.needs_check)) {
            return unknown(one);
        }
        return committed_ ? landed(one, record) : resend(one);
    }

    [[nodiscard]] Verdict check_failure(const Case& one, Evidence evidence) const {
        const auto& claim = one.claim;
        const auto& change = *claim.change;
        const auto code = claim.error->code();
        const bool says_absent = change.may_miss() && (claim.kind == Claim::Kind::no_record ||
                                                       code == ErrorCode::not_found);
        const bool is_vague = code == ErrorCode::backend || code == ErrorCode::bad_request;
        const bool seems_gone = evidence == Evidence::missing ||
                                (evidence == Evidence::holds && change.purpose == Purpose::remove);
        // A record that the caller may not touch is often hidden from it too.
        if (seems_gone && code == ErrorCode::unauthorized) {
            return {.kind = Verdict::Kind::failed, .error = claim.error};
        }
        if (seems_gone || (says_absent && !one.was_read &&
                           (!one.read_error || change.purpose == Purpose::update))) {
            const bool may_have_removed = evidence == Evidence::holds && !says_absent &&
                                          !is_deliberate(claim) &&
                                          change.needed == ResultDetail::found;
            const auto words = claim.kind == Claim::Kind::failed ? claim.error : std::nullopt;
            return may_have_removed ? unknown(one)
                                    : Verdict{.kind = Verdict::Kind::not_found, .error = words};
        }
        if (evidence == Evidence::other_record && change.existed != false && is_vague) {
            return {.kind = Verdict::Kind::failed,
                    .error = Error(ErrorCode::conflict,
                                   std::string("the key is taken: ") + claim.error->what())};
        }
        // After one error, a database refuses the rest of its transaction.
        const bool is_aborted = has_phrase(claim.error->what(), {"current transaction"});
        const bool had_no_effect =
            evidence == Evidence::not_landed || (undone_ && !committed_) ||
            ((evidence == Evidence::none || evidence == Evidence::other_record) &&
             (is_deliberate(claim) || is_aborted));
        if (!had_no_effect) {
            return unknown(one);
        }
        if (evidence == Evidence::not_landed &&
            has_phrase(claim.error->what(),
                       {"database is locked", "deadlock", "could not serialize"})) {
            return {.kind = Verdict::Kind::resend,
                    .error = Error(ErrorCode::overloaded, claim.error->what())};
        }
        if (code == ErrorCode::overloaded ||
            (has_failed_ && !is_deliberate(claim) && claim.kind == Claim::Kind::failed)) {
            return resend(one);
        }
        // The server has not found something else, such as a record that this one refers to.
        return {.kind = Verdict::Kind::failed,
                .error = code == ErrorCode::not_found && (one.was_read || !change.may_miss())
                             ? Error(ErrorCode::bad_request, claim.error->what())
                             : claim.error};
    }

    [[nodiscard]] Verdict check_unsure(const Case& one, Evidence evidence) const {
        const auto& change = *one.claim.change;
        if (evidence == Evidence::missing) {
            return {.kind = Verdict::Kind::not_found};
        }
        const bool is_settled = change.purpose == Purpose::remove
                                    ? change.needed != ResultDetail::found || change.existed == true
                                    : change.purpose != Purpose::create;
        if (evidence == Evidence::landed || (evidence == Evidence::holds && is_settled)) {
            return landed(one, one.stored);
        }
        if (evidence == Evidence::other_record && change.existed != false &&
            (one.claim.list != nullptr || one.claim.error->code() == ErrorCode::conflict)) {
            return resend(one);
        }
        if (evidence == Evidence::none && one.claim.list != nullptr &&
            lists_.at(one.claim.list).rules_out(one)) {
            auto verdict = resend(one);
            verdict.goes_alone = true;
            return verdict;
        }
        const bool is_undone = (undone_ || one.claim.promised_undone) && !committed_;
        const bool may_be_its_own =
            (evidence == Evidence::holds || evidence == Evidence::resembles) && !undone_;
        return evidence == Evidence::not_landed || (is_undone && !may_be_its_own) ? resend(one)
                                                                                  : unknown(one);
    }

    const std::vector<Case>& cases_;
    bool in_doubt_;
    std::vector<Evidence> evidence_;
    std::map<const Mutation*, ListEvidence> lists_;
    bool committed_ = false;
    /// A write that the server reported is not there.
    bool undone_ = false;
    /// Among the writes decided so far.
    bool has_failed_;
};

}  // namespace

bool needs_read(const Claim& claim, bool in_doubt) {
    if (!claim.key || !claim.change->mapping->find || claim.kind > Claim::Kind::unsure) {
        return false;
    }
    if (says_landed(claim)) {
        return in_doubt || claim.needs_check ||
               (!claim.record && claim.change->needed == ResultDetail::record);
    }
    // A record at a key that may have been taken before would show nothing.
    const auto& change = *claim.change;
    return claim.kind != Claim::Kind::failed || claim.error->code() != ErrorCode::conflict ||
           change.purpose != Purpose::create || !change.key || change.existed == false;
}

bool is_contradicted(const Case& one) {
    if (!one.claim.needs_check || !one.was_read) {
        return one.claim.needs_check && one.read_error;
    }
    const auto evidence = weigh(one.claim, one.stored);
    return evidence == Evidence::not_landed || evidence == Evidence::other_record;
}

Verdicts judge(const std::vector<Case>& cases, bool in_doubt, bool after_failure) {
    return Judge(cases, in_doubt, after_failure).run();
}

}  // namespace sheaf::graphql
