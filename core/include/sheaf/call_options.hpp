// What a caller can choose for one call.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

/// How a call uses the cache. Without a cache, `cache_only` fails and the others all just fetch.
enum class FetchPolicy : std::uint8_t {
    /// Answer from the cache if it can; otherwise fetch, and keep the result.
    cache_first,
    /// The same, but after an answer from the cache also fetch, to refresh it.
    cache_and_fetch,
    /// Always fetch, and keep the result.
    fetch_only,
    /// Never fetch. It shows pending writes, and answers "nothing" for what is not cached.
    cache_only,
    /// Neither read the cache nor add to it. A write still drops what it outdates.
    no_cache,
};

/// The policy of a name such as "cache-first", if it is one.
std::optional<FetchPolicy> parse_fetch_policy(std::string_view name) noexcept;

struct CallOptions {
    /// False sends the call alone, at once. It still keeps its place in the order of calls.
    bool batch = true;
    /// Groups never share a hook call, a de-duplicated find or a cache entry.
    std::string group{};
    FetchPolicy fetch_policy = FetchPolicy::cache_first;
    /// Find options for plugins: a JSON object, or empty.
    std::string params{};
    /// Notes for hooks, by name. They must not change a result.
    std::vector<std::pair<std::string, std::string>> meta{};
    /// Counts from the call. Without it the store's time-out applies, which counts from the
    /// sending.
    std::optional<std::chrono::milliseconds> timeout{};
};

/// The default argument. It is not `{}`, because GCC before 13 can destroy an aggregate twice if it
/// is a temporary in a `co_await` expression. With such a compiler, give your own options a name.
inline const CallOptions no_options{};

}  // namespace sheaf
