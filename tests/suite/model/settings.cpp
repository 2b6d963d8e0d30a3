#include "settings.hpp"

#include <ostream>

namespace sheaf::test::model {
namespace {

using namespace std::chrono_literals;

void print(std::ostream& out, const BatchRules& rules) {
    const auto show = [&out](const char* name, const auto& value) {
        if (value) {
            out << ' ' << name << '=' << *value;
        }
    };
    const auto count = [](std::optional<std::chrono::milliseconds> time) {
        return time ? std::optional(time->count()) : std::nullopt;
    };
    show("fetch", rules.fetch);
    show("mutations", rules.mutations);
    show("delay", count(rules.delay));
    show("max_wait", count(rules.max_wait));
    show("max_size", rules.max_size);
    show("max_bytes", rules.max_bytes);
    show("max_in_flight", rules.max_in_flight);
    show("adaptive", rules.adaptive);
}

}  // namespace

void print_settings(std::ostream& out, const Config& config) {
    if (const auto& batching = config.batching) {
        out << "batching:";
        print(out, *batching);
        for (const auto& [name, rules] : batching->groups) {
            out << "\ngroup " << name << ':';
            print(out, rules);
        }
        out << '\n';
    }
    if (config.cache) {
        out << "cache: max_entries=" << config.cache->max_entries << '\n';
    }
}

bool has_long_delay(const Config& config) {
    if (!config.batching) {
        return false;
    }
    bool found = config.batching->delay > 1s;
    for (const auto& [name, rules] : config.batching->groups) {
        found = found || rules.delay > 1s;
    }
    return found;
}

}  // namespace sheaf::test::model
