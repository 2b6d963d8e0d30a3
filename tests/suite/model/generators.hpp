// The random choices that property tests share, and the way to run such a test.
#pragma once

#include <sheaf/config.hpp>

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace sheaf::test::model {

/// A number below `bound`. It shrinks towards 0, so 0 always stands for the plainest choice.
int pick(int bound);

inline bool one_in(int count) {
    return pick(count) == count - 1;
}

template <class T>
T one_of(const std::vector<T>& choices) {
    return choices.at(static_cast<std::size_t>(pick(static_cast<int>(choices.size()))));
}

/// Batching and the cache; no plugins. `group` may get rules of its own.
Config random_config(const std::string& group);

/// Fails the running test with the smallest case for which `property` fails. RapidCheck's size
/// grows to `max_size`. SHEAF_TEST_SEED chooses other cases, and SHEAF_TEST_CASES replaces `cases`.
void check_property(const std::function<void()>& property, int cases, int max_size);

}  // namespace sheaf::test::model
