#include "generators.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <cstdlib>
#include <sstream>

namespace sheaf::test::model {
namespace {

using std::chrono::milliseconds;

BatchRules random_rules() {
    BatchRules rules;
    if (one_in(6)) {
        rules.fetch = false;
    }
    if (one_in(6)) {
        rules.mutations = false;
    }
    if (one_in(3)) {
        rules.delay = milliseconds(one_of<int>({600'000, 1}));
        if (one_in(2)) {
            rules.max_wait = *rules.delay * 2;
        }
    }
    if (one_in(3)) {
        rules.max_size = 1 + pick(8);
    }
    if (one_in(5)) {
        // Above any one operation, which would otherwise fail alone.
        rules.max_bytes = 128 + pick(200);
    }
    if (one_in(3)) {
        rules.max_in_flight = 1 + pick(2);
    }
    if (one_in(4)) {
        rules.adaptive = one_in(2);
    }
    return rules;
}

int from_environment(const char* name, int otherwise) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::stoi(text) : otherwise;
}

}  // namespace

int pick(int bound) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, bound));
}

Config random_config(const std::string& group) {
    Config config;
    if (!one_in(8)) {
        config.batching = BatchingConfig{random_rules(), {}};
        if (one_in(3)) {
            auto rules = random_rules();
            // A group's own delay must not meet the store's shorter max_wait.
            rules.max_wait = rules.delay ? std::optional(*rules.delay * 2) : std::nullopt;
            config.batching->groups.emplace(group, rules);
        }
    }
    if (one_in(2)) {
        config.cache = CacheConfig{.max_entries = one_of<std::size_t>({100, 100, 2})};
    }
    return config;
}

void check_property(const std::function<void()>& property, int cases, int max_size) {
    rc::detail::TestParams parameters;
    parameters.seed = static_cast<std::uint64_t>(from_environment("SHEAF_TEST_SEED", 1));
    parameters.maxSuccess = from_environment("SHEAF_TEST_CASES", cases);
    parameters.maxSize = max_size;
    rc::detail::TestListenerAdapter quiet;
    const auto result = rc::detail::checkTestable([&property] { property(); },
                                                  rc::detail::TestMetadata{}, parameters, quiet);
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    REQUIRE_MESSAGE(result.is<rc::detail::SuccessResult>(), report.str());
}

}  // namespace sheaf::test::model
