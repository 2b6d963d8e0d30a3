// One host call that takes several hook calls: its future, its steps, and its cancellation.
#pragma once

#include "bulk/flow.hpp"
#include "engine/engine.hpp"

#include <sheaf/detail/promise.hpp>

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace sheaf::detail {

/// A close waits for it. Only `cancel` is for other threads than the loop's.
class Errand : public std::enable_shared_from_this<Errand> {
public:
    explicit Errand(Activity activity) noexcept : activity_(std::move(activity)) {}

    [[nodiscard]] Engine& engine() const noexcept { return activity_.engine(); }
    [[nodiscard]] const Activity& activity() const noexcept { return activity_; }

    /// Runs the job, and goes on after its `on_answer`.
    Flow<void> run(Job job) const;
    /// Runs a job that has no `on_answer`, and gives its outcomes.
    Flow<std::vector<Outcome>> ask(Job job) const;
    Flow<void> pause(std::chrono::milliseconds time) const;

    /// Call before anything that cannot be taken back. Throws `cancelled` if the caller has left.
    void commit_to_it();
    void cancel() noexcept { cancelled_ = true; }
    [[nodiscard]] bool cancelled() const noexcept { return cancelled_; }
    /// What a caller who leaves now is told.
    [[nodiscard]] Error cancellation() const;

private:
    Activity activity_;
    std::atomic<bool> cancelled_{false};
    bool under_way_ = false;
};

/// A pause cannot be withdrawn, and its errand stays pending, so long waits are made of short ones.
inline constexpr std::chrono::milliseconds longest_pause{50};

/// Throws `bad_request` unless the option is from `least` to a year.
void check_duration(std::string_view option, std::chrono::milliseconds value,
                    std::chrono::milliseconds least = std::chrono::milliseconds(1));

template <class T>
class ErrandState final : public ValueState<T> {
public:
    explicit ErrandState(const std::shared_ptr<Errand>& errand)
        : ValueState<T>(Ref<Context>(errand->engine())), errand_(errand) {}

    void cancel() override {
        if (auto errand = errand_.lock()) {
            errand->cancel();
            this->context()->defer([self = Ref<State>(*this), errand = std::move(errand)] {
                if (!self->ready()) {
                    self->settle(errand->cancellation());
                }
            });
        }
    }

private:
    std::weak_ptr<Errand> errand_;
};

/// What it holds lives until its flow has ended.
template <class T>
using ErrandBody = std::function<Flow<T>(Errand&)>;

template <class T>
Detached run_errand(std::shared_ptr<Errand> errand, Ref<ErrandState<T>> state, ErrandBody<T> body) {
    std::optional<std::conditional_t<std::is_void_v<T>, std::monostate, T>> value;
    std::exception_ptr exception;
    try {
        if constexpr (std::is_void_v<T>) {
            co_await body(*errand);
        } else {
            value = co_await body(*errand);
        }
    } catch (...) {
        exception = std::current_exception();
    }
    if (!state->ready()) {
        state->fulfil([&]() -> T {
            if (exception) {
                std::rethrow_exception(exception);
            }
            if constexpr (!std::is_void_v<T>) {
                return std::move(*value);
            }
        });
    }
}

/// The future of the Flow<T> that `body(errand)` gives on the loop. Errands begin in the order in
/// which they were started. Throws `closed` or `overloaded`.
template <class T>
Future<T> begin_errand(Engine& engine, ErrandBody<T> body) {
    auto errand = std::make_shared<Errand>(engine.begin_activity());
    auto state = make_ref<ErrandState<T>>(errand);
    auto future = state->future();
    engine.defer(
        [errand = std::move(errand), state = std::move(state), body = std::move(body)]() mutable {
            run_errand(std::move(errand), std::move(state), std::move(body));
        });
    return future;
}

/// The same, with every failure in the future.
template <class T>
Future<T> start_errand(Engine& engine, ErrandBody<T> body) {
    try {
        return begin_errand<T>(engine, std::move(body));
    } catch (const Error& error) {
        return failed_future<T>(error);
    }
}

}  // namespace sheaf::detail
