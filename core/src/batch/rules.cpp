#include "batch/rules.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

GroupRules rules_of(const BatchRules& own, const BatchRules& common) {
    const auto setting = [&](auto member) { return own.*member ? own.*member : common.*member; };
    const auto delay = setting(&BatchRules::delay);
    const auto max_in_flight = setting(&BatchRules::max_in_flight);
    return {.fetch = setting(&BatchRules::fetch).value_or(true),
            .mutations = setting(&BatchRules::mutations).value_or(true),
            .adaptive = setting(&BatchRules::adaptive).value_or(!delay && !max_in_flight),
            .delay = delay.value_or(std::chrono::milliseconds(0)),
            .max_wait = setting(&BatchRules::max_wait),
            .max_size = setting(&BatchRules::max_size).value_or(unlimited),
            .max_bytes = setting(&BatchRules::max_bytes).value_or(unlimited),
            .max_in_flight = max_in_flight.value_or(unlimited)};
}

}  // namespace

Rules::Rules(const Config& config) : timeout(config.timeout) {
    if (!config.batching) {
        return;
    }
    common = rules_of({}, *config.batching);
    for (const auto& [name, rules] : config.batching->groups) {
        groups.emplace(name, rules_of(rules, *config.batching));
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
