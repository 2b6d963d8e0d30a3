// Effects: what a bulk does after its commit, and the durable ones that are still to be done.
#pragma once

#include <sheaf/future.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

/// Whether a name is looked up among the `effect_hook`s or the `effect_action`s.
enum class EffectKind : std::uint8_t { hook, action };

constexpr std::string_view to_string(EffectKind kind) noexcept {
    return kind == EffectKind::hook ? "hook" : "action";
}

struct EffectOptions {
    /// If it fails, effects not yet started are skipped, and the call fails with an EffectError.
    bool throw_on_error = false;
    /// Counts from its start. Without it the store's time-out applies.
    std::optional<std::chrono::milliseconds> timeout{};
};

struct EffectReport {
    EffectKind kind = EffectKind::hook;
    std::string name;
    /// What its receiver got as the key. It is the same at every attempt.
    std::string id;
    bool ok = false;
    /// It was never started, because one with `throw_on_error` had failed.
    bool skipped = false;
    /// Empty if it succeeded or was skipped.
    std::vector<Error> errors;
    /// The JSON that it answered with, if any.
    std::optional<std::string> data;
};

/// A durable effect that has not finished.
struct StoredEffect {
    EffectKind kind = EffectKind::hook;
    std::string name;
    std::string id;
    /// JSON text, as it was given.
    std::string payload;
    /// The entry whose backend stores it.
    std::string plugin;
    /// It has used up its attempts, and `resume` leaves it alone.
    bool parked = false;
    /// How many attempts have failed, and the message of the last.
    std::size_t attempts = 0;
    std::string last_error;
};

struct ResumeOptions {
    /// How many effects run at once. The oldest start first.
    std::size_t concurrency = 10;
    /// An effect is parked once this many attempts have failed, the bulk's own included.
    std::size_t max_attempts = 5;
    /// The pause after the first failure. It doubles with each further one, up to `max_backoff`.
    std::chrono::milliseconds backoff{1'000};
    std::chrono::milliseconds max_backoff{300'000};
    /// As in BulkOptions.
    std::chrono::milliseconds lease{5'000};
    /// Wait for pauses and for other processes' leases, until each effect that was there at the
    /// start is finished or parked. False runs only what is due now.
    bool wait = true;
};

struct ResumeResult {
    /// Whether all of `side_effects` are.
    bool ok = true;
    /// The last attempt at each effect that this call ran. One that it cannot run, for its name is
    /// unknown here or its format is newer, is reported as failed and stays as it is.
    std::vector<EffectReport> side_effects;
    /// What is still stored: effects for a later `resume`, and all that are parked.
    std::size_t pending = 0;
    std::size_t parked = 0;
};

/// The durable effects in the backends of all plugins that serve bulks. A cheap handle, safe to
/// copy and to use from any thread. Any number of processes may make these calls at once.
class Effects {
public:
    /// Runs what was not finished. It stops early when it is cancelled or the store closes.
    Future<ResumeResult> resume(const ResumeOptions& options = {}) const;

    /// All that have not finished, or only the parked ones; oldest first.
    Future<std::vector<StoredEffect>> list() const;
    Future<std::vector<StoredEffect>> parked() const;

    /// Gives a parked effect its attempts back, for the next `resume`. Fails as `not_found` if no
    /// parked effect has that id.
    Future<void> retry(std::string_view id) const;
    /// The same for every parked effect. Gives their number.
    Future<std::size_t> retry_all() const;
    /// Deletes a parked effect, which then never runs. Fails as `retry` does.
    Future<void> discard(std::string_view id) const;

private:
    friend class Store;

    explicit Effects(detail::Ref<detail::Context> context) noexcept
        : context_(std::move(context)) {}

    detail::Ref<detail::Context> context_;
};

}  // namespace sheaf
