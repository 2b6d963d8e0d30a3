#include "bulk/effect.hpp"

#include "text/format.hpp"

#include <algorithm>
#include <map>
#include <random>

namespace sheaf::detail {
namespace {

Hook hook_kind(const Effect& effect) noexcept {
    return effect.kind == EffectKind::hook ? Hook::effect_hook : Hook::effect_action;
}

Detached take_step(Task<void> step, EffectWindow& window, std::exception_ptr& exception,
                   AsyncEvent& finished) {
    try {
        co_await step;
    } catch (...) {
        exception = std::current_exception();
        window.stop();
    }
    window.finish();
    finished.set();
}

}  // namespace

void assign_ids(std::vector<Effect>& effects) {
    if (effects.empty()) {
        return;
    }
    // Not a seeded generator, which a forked process would share with its parent.
    std::random_device random;
    const auto now = std::chrono::duration_cast<std::chrono::microseconds>(
        std::chrono::system_clock::now().time_since_epoch());
    const auto bulk = fmt::format("{:014x}-{:08x}{:08x}", now.count(), random(), random());
    for (std::size_t i = 0; i < effects.size(); ++i) {
        effects[i].id = fmt::format("{}-{:08x}", bulk, i);
    }
}

std::string describe(const Effect& effect) {
    return fmt::format("{} {}", to_string(effect.kind), quote(effect.name));
}

Route receivers(const Routing& routing, const Effect& effect) {
    const bool is_hook = effect.kind == EffectKind::hook;
    auto hooks = routing.effects(hook_kind(effect), effect.name);
    if (!hooks.empty()) {
        return hooks;
    }
    std::string known;
    for (const auto& instance : routing.instances()) {
        const auto& info = instance->info();
        for (const auto& name : is_hook ? info.effect_hooks : info.effect_actions) {
            known += (known.empty() ? "; there are " : ", ") + quote(name);
        }
    }
    throw Error(ErrorCode::bad_request,
                "neither a plugin nor the host has the " + describe(effect) + known);
}

void warn_of_few_workers(const Loop& loop, const Routing& routing, std::span<const Effect> effects,
                         std::size_t concurrency) {
    std::map<const BoundHook*, std::size_t> counts;
    for (const auto& effect : effects) {
        for (const auto* hook : routing.effects(hook_kind(effect), effect.name)) {
            if (std::min(++counts[hook], concurrency) > hook->worker_count &&
                !std::exchange(hook->warned, true)) {
                loop.logger()->write(
                    LogLevel::warning, hook->instance->name(),
                    fmt::format("concurrency is {}, but the blocking {} runs only {} at a time; "
                                "to run more, raise `workers` in its HookTraits",
                                concurrency, describe(effect), hook->worker_count));
            }
        }
    }
}

EffectReport blank_report(const Effect& effect) {
    EffectReport report;
    report.kind = effect.kind;
    report.name = effect.name;
    report.id = effect.id;
    return report;
}

Task<EffectReport> run_effect(const AsyncOperation& operation,
                              std::shared_ptr<const Routing> routing, const Effect& effect) {
    auto report = blank_report(effect);
    Job job;
    try {
        job.hooks = receivers(*routing, effect);
    } catch (const Error& gone) {
        report.errors.push_back(gone);
        co_return report;
    }
    job.routing = routing;
    job.group = effect.group;
    job.timeout = effect.options.timeout;
    auto& request = job.requests.emplace_back(
        operation.pipeline().catalog().collection(effects_collection), OpType::effect);
    request.has_key = true;
    request.key = effect.id;
    request.item = effect.payload;

    // It waits here for a worker, so that its time-out counts from its start.
    const auto permit = co_await job.hooks.front()->effect_permits.acquire(operation.loop());
    const auto result = co_await operation.run(std::move(job));
    const auto* error = result.outcomes.front().error();
    if (error == nullptr) {
        report.ok = true;
        if (const auto& data = result.outcomes.front().item) {
            report.data = data->view();
        }
    } else if (error->code() == ErrorCode::unhandled) {
        report.errors.emplace_back(
            error->code(), "the " + describe(effect) +
                               " ended without an answer; it must set a result or an error");
    } else {
        report.errors.push_back(*error);
    }
    co_return report;
}

Task<void> run_window(EffectWindow& window, const std::function<Task<void>(std::size_t)>& step) {
    AsyncEvent finished;
    std::exception_ptr exception;
    while (!window.done()) {
        if (const auto next = window.start()) {
            take_step(step(*next), window, exception, finished);
        } else {
            co_await finished.wait();
        }
    }
    if (exception) {
        std::rethrow_exception(exception);
    }
}

}  // namespace sheaf::detail
