#include "write/claims.hpp"

#include "wire/refusal.hpp"
#include "write/values.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::graphql {
namespace {

using Kind = Claim::Kind;

/// A gateway gives such an error while the server behind it may go on.
bool may_still_run(const Error& error) {
    return error.code() == ErrorCode::outcome_unknown ||
           (error.code() == ErrorCode::backend &&
            has_phrase(error.what(), {"timeout", "timed out", "deadline", "socket hang up",
                                      "econnreset", "connection reset", "fetch failed"}));
}

bool is_surely_invalid(const Response& response, const ErrorRules& rules) {
    const bool has_run = shows_execution(Json(response.body));
    return is_validation_failure(response, rules) || (!has_run && response.status == 413);
}

class ClaimReader {
public:
    ClaimReader(const std::vector<Mutation>& mutations, const Document& document,
                const Response& response, const ErrorReader& errors, OnError on_error)
        : mutations_(mutations),
          response_(response),
          errors_(errors),
          on_error_(on_error),
          parsed_(document, response, errors) {}

    Claims run(bool fails_when_skipped) && {
        if (response_.failed_as(ErrorCode::outcome_unknown)) {
            add_all({.kind = Kind::unknown, .error = response_.error});
        } else if (parsed_.has_invalid_variables && !parsed_.last_failed) {
            after_invalid_variables();
        } else if (!parsed_.has_data() && !parsed_.last_failed) {
            without_data(fails_when_skipped);
        } else {
            place_masked_errors();
            for (std::size_t position = 0; position < mutations_.size(); ++position) {
                read_field(position);
            }
        }
        claims_.has_failure = response_.has_failed_sibling || response_.error ||
                              parsed_.errors.begin() != Json::end() ||
                              std::ranges::any_of(claims_.writes, [](const Claim& claim) {
                                  return claim.kind != Kind::done && !claim.is_plain_miss;
                              });
        return std::move(claims_);
    }

private:
    void add(const Mutation& mutation, Claim claim) {
        claim.kind = claim.error && may_still_run(*claim.error) && claim.kind != Kind::refused &&
                             claim.kind != Kind::not_run
                         ? Kind::unknown
                         : claim.kind;
        for (const auto* change : mutation.changes) {
            claim.change = change;
            claim.key = change->key;
            claims_.writes.push_back(claim);
        }
    }

    void add_all(const Claim& claim) {
        for (const auto& mutation : mutations_) {
            add(mutation, claim);
        }
    }

    void after_invalid_variables() {
        for (std::size_t position = 0; position < mutations_.size(); ++position) {
            const auto& own = parsed_.fields[position].error;
            const bool is_final = own && mutations_[position].changes.size() == 1;
            add(mutations_[position], {.kind = is_final ? Kind::refused : Kind::not_run,
                                       .error = own ? own : errors_.failure_of(response_)});
            const auto count = mutations_[position].changes.size();
            for (const auto element : parsed_.fields[position].invalid_elements) {
                if (count > 1 && element < count) {
                    claims_.writes[claims_.writes.size() - count + element].is_suspect = true;
                }
            }
        }
    }

    void without_data(bool fails_when_skipped) {
        const auto error = errors_.failure_of(response_);
        const auto code = error.code();
        const int status = response_.status;
        const bool is_vague = status / 100 == 2 || status == 400 || status == 422 ||
                              (status >= 500 && status != 501 && status != 503);
        const bool is_turned_away =
            code == ErrorCode::unauthorized || code == ErrorCode::overloaded;
        if (fails_when_skipped || is_surely_invalid(response_, *errors_.rules)) {
            claims_.refused = true;
            add_all({.kind = Kind::not_run,
                     .error = code == ErrorCode::backend
                                  ? Error(ErrorCode::bad_request, error.what())
                                  : error});
        } else if (!parsed_.data.exists() && (!is_vague || is_turned_away)) {
            add_all({.kind = Kind::refused, .error = error});
        } else if (is_throttled(response_, *errors_.rules) &&
                   std::ranges::none_of(mutations_, &Field::propagates_null, &Mutation::field)) {
            // No nullable field that has run can make the data null.
            add_all({.kind = Kind::not_run, .error = error});
        } else if (parsed_.pathless.empty() && status / 100 != 4) {
            add_all({.kind = Kind::unknown, .error = error});
        } else if (parsed_.data.exists() && parsed_.pathless.size() == 1 &&
                   mutations_.size() == 1) {
            // The server masks paths, and a non-null field has failed.
            add_failure(mutations_.front(), parsed_.pathless.front());
        } else {
            add_all({.kind = Kind::unsure,
                     .error = error,
                     .may_be_undone =
                         !parsed_.data.exists() && has_phrase(error.what(), {" constraint"}),
                     .promised_undone = !parsed_.data.exists() && is_promised_undone()});
        }
    }

    [[nodiscard]] bool is_promised_undone() const {
        for (const auto& entry : parsed_.errors) {
            const auto code = errors_.rules->configured_code(entry.value);
            if (!code || code == ErrorCode::backend || code == ErrorCode::outcome_unknown) {
                return false;
            }
        }
        return !parsed_.pathless.empty();
    }

    /// Mutations run in order, so as many errors as nulls belong to those in turn.
    void place_masked_errors() {
        std::vector<FieldReply*> nulls;
        for (auto& field : parsed_.fields) {
            if (!field.error && field.value.type() == Json::Type::null) {
                nulls.push_back(&field);
            }
        }
        if (nulls.size() == parsed_.pathless.size()) {
            for (std::size_t at = 0; at < nulls.size(); ++at) {
                nulls[at]->error = parsed_.pathless[at];
            }
        }
    }

    void add_failure(const Mutation& mutation, const Error& error) {
        // The error of a field for many items may be any one's.
        const bool is_own = mutation.changes.size() == 1;
        add(mutation, {.kind = is_own ? Kind::failed : Kind::unsure,
                       .error = is_own ? error : without_not_found(error),

                       .list = is_own ? nullptr : &mutation,
                       .may_be_undone = true});
    }

    void read_field(std::size_t position) {
        const auto& mutation = mutations_[position];
        const auto& reply = parsed_.fields[position];
        if (reply.error && reply.lacks_parent) {
            const bool misses = mutation.field.route->picks_parent && mutation.changes.size() == 1;
            add(mutation, {.kind = Kind::failed,
                           .error = misses ? reply.error : without_not_found(*reply.error)});
        } else if (reply.error && !reply.deep) {
            add_failure(mutation, *reply.error);
        } else if (reply.value.exists() && (reply.value.type() != Json::Type::null ||
                                            (!reply.error && parsed_.pathless.empty()))) {
            add_value(mutation, reply);
        } else {
            add_lost_value(position);
        }
    }

    void add_value(const Mutation& mutation, const FieldReply& reply) {
        const auto hidden = reply.error || parsed_.pathless.empty()
                                ? reply.error
                                : std::optional(parsed_.pathless.front());
        for (auto& claim : read_value(mutation, reply.value, errors_)) {
            // An error inside the value leaves a null that the record does not have.
            if (hidden && claim.kind == Kind::done) {
                claim.kind = reply.error ? Kind::ran : Kind::done;
                claim.record = reply.error ? std::nullopt : claim.record;
                claim.error = without_not_found(*hidden);
            } else if (hidden && claim.error && claim.error->code() == ErrorCode::backend &&
                       claim.kind != Kind::unknown) {
                claim.kind = Kind::unsure;
                claim.error = without_not_found(*hidden);
            }
            if (claim.kind == Kind::failed && has_phrase(claim.error->what(), {"timed out"})) {
                claim.kind = Kind::unknown;
            }
            claims_.writes.push_back(std::move(claim));
        }
    }

    void add_lost_value(std::size_t position) {
        const auto& mutation = mutations_[position];
        const auto& reply = parsed_.fields[position];
        const bool is_wiped = !parsed_.has_data() && parsed_.pathless.empty();
        if (!is_wiped && !reply.error) {
            const bool is_left_out = parsed_.pathless.empty();
            add(mutation,
                {.kind = is_left_out ? Kind::unknown : Kind::unsure,
                 .error = is_left_out ? Error(ErrorCode::backend, "the reply leaves out " +
                                                                      mutation.field.route->field())
                                      : without_not_found(parsed_.pathless.front())});
            return;
        }
        const bool has_run = reply.error || position < *parsed_.last_failed;
        const auto& cause = *parsed_.fields[*parsed_.last_failed].error;
        add(mutation, {.kind = has_run && mutation.fails_only_by_error() ? Kind::ran : Kind::unsure,
                       .error = reply.error ? without_not_found(*reply.error)
                                            : Error(ErrorCode::backend,
                                                    "a sibling's error wiped out the reply: " +
                                                        std::string(cause.what())),
                       .follows_null = !has_run && parsed_.data.exists(),
                       .may_be_undone = on_error_ == OnError::rollback ||
                                        (!has_run && on_error_ == OnError::stop)});
    }

    const std::vector<Mutation>& mutations_;
    const Response& response_;
    const ErrorReader& errors_;
    OnError on_error_;
    ParsedResponse parsed_;
    Claims claims_;
};

}  // namespace

bool may_be_invalid(const Document& document, const Response& response, const ErrorReader& errors) {
    if (response.failed_as(ErrorCode::outcome_unknown) ||
        !(has_locations(response) || is_over_limit(response)) ||
        is_surely_invalid(response, *errors.rules)) {
        return false;
    }
    const ParsedResponse parsed(document, response, errors);
    return !parsed.has_data() && !parsed.has_invalid_variables;
}

Claims read_claims(const std::vector<Mutation>& mutations, const Document& document,
                   const Response& response, const ErrorReader& errors, OnError on_error,
                   bool fails_when_skipped) {
    return ClaimReader(mutations, document, response, errors, on_error).run(fails_when_skipped);
}

}  // namespace sheaf::graphql
