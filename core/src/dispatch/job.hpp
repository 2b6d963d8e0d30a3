// Requests that travel together in one hook call, past the batcher: a bulk's writes, a structure
// batch, an effect.
#pragma once

#include "dispatch/routing.hpp"
#include "ops/request.hpp"

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::detail {

class Engine;

struct Job {
    /// Tried in turn, until one resolves anything. If none does, all fail as `unhandled`.
    Route hooks;
    /// The Routing that `hooks` are from. It is let go before `on_answer`.
    std::shared_ptr<const Routing> routing;
    /// At least one.
    std::vector<Request> requests;
    std::string group{default_group};
    /// SHEAF_CALL_* flags.
    std::uint32_t flags = 0;
    std::uint64_t session = 0;
    /// The store's, if not set.
    std::optional<std::chrono::milliseconds> timeout;

    /// Runs once, on the loop, with an outcome per request. Those that the plugin left out are not
    /// `resolved`. At the time-out, the open ones fail as `outcome_unknown`.
    std::function<void(const std::vector<Request>&, std::vector<Outcome>)> on_answer;
    /// Optional. Runs on the loop just before `on_answer`, if the plugin still holds the call.
    std::function<void()> on_timeout;
    /// Optional. Runs on the loop if the plugin finishes after the time-out, also past the close.
    std::function<void(const std::vector<Request>&)> on_late_finish;
};

/// Starts it on the loop, never inside this call. Safe from any thread.
void run_job(Engine& engine, Job job);

}  // namespace sheaf::detail
