// A document of mutations that has been sent, and what is known so far of its writes.
#pragma once

#include "write/attempt.hpp"

#include <span>
#include <vector>

namespace sheaf::graphql {

struct Sent {
    const std::vector<Mutation>* mutations = nullptr;
    std::span<Write* const> writes;
    Response response{};
    Claims claims{};
    bool after_failure = false;
    std::vector<Case> cases{};
    Verdicts verdicts{};
};

inline bool is_unknown(const Verdict& verdict) {
    return verdict.error && verdict.error->code() == ErrorCode::outcome_unknown;
}

}  // namespace sheaf::graphql
