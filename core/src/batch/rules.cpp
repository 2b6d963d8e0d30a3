#include "batch/rules.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

GroupRules overlay(const GroupRules& base, const BatchRules& own) {
    return {.fetch = own.fetch.value_or(base.fetch),
            .mutations = own.mutations.value_or(base.mutations),
            .delay = own.delay.value_or(base.delay),
            .max_wait = own.max_wait ? own.max_wait : base.max_wait,
            .max_size = own.max_size.value_or(base.max_size),
            .max_bytes = own.max_bytes.value_or(base.max_bytes),
            .max_in_flight = own.max_in_flight.value_or(base.max_in_flight)};
}

}  // namespace

Rules::Rules(const Config& config) : timeout(config.timeout) {
    if (!config.batching) {
        return;
    }
    common.fetch = true;
    common.mutations = true;
    common = overlay(common, *config.batching);
    for (const auto& [name, rules] : config.batching->groups) {
        groups.emplace(name, overlay(common, rules));
    }
}

const GroupRules& Rules::of(std::string_view group) const noexcept {
    const auto found = groups.find(group);
    return found == groups.end() ? common : found->second;
}

std::size_t Rules::least(std::size_t GroupRules::* limit) const noexcept {
    auto value = common.*limit;
    for (const auto& [name, rules] : groups) {
        value = std::min(value, rules.*limit);
    }
    return value;
}

}  // namespace sheaf::detail
