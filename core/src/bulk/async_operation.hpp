// One host call that takes several hook calls: its future, its steps, and its cancellation.
#pragma once

#include "dispatch/fence.hpp"

#include <sheaf/detail/promise.hpp>

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace sheaf::detail {

/// A close waits for it. Only `cancel` is for other threads than the loop's.
class AsyncOperation : public std::enable_shared_from_this<AsyncOperation> {
public:
    /// Throws `closed` or `overloaded`.
    explicit AsyncOperation(Pipeline& pipeline) : pipeline_(pipeline), guard_(pipeline.loop()) {}

    [[nodiscard]] Pipeline& pipeline() const noexcept { return pipeline_; }
    [[nodiscard]] Loop& loop() const noexcept { return pipeline_.loop(); }
    [[nodiscard]] const WorkGuard& guard() const noexcept { return guard_; }

    /// The origin of its caller's calls.
    [[nodiscard]] std::uint32_t origin() const noexcept { return origin_; }

    Task<JobResult> run(Job job) const { return pipeline_.jobs(guard_).run(std::move(job)); }
    Task<void> pause(std::chrono::milliseconds time) const;

    /// Call before anything that cannot be taken back. Throws `cancelled` if the caller has left.
    void disable_cancellation();
    void cancel() noexcept { cancelled_ = true; }
    [[nodiscard]] bool cancelled() const noexcept { return cancelled_; }
    /// What a caller who leaves now is told.
    [[nodiscard]] Error cancellation() const;

    /// On the caller's thread, before it begins: gives its writes their place among that thread's
    /// calls. See Fence. Without this, the other two do nothing.
    void set_fence(std::span<const Request> writes, std::string_view group,
                   std::optional<std::chrono::milliseconds> timeout) {
        fence_.emplace(pipeline_, guard_, writes, group, timeout);
    }
    [[nodiscard]] Task<void> wait_at_fence() const;
    void lift_fence() noexcept { fence_.reset(); }

private:
    Pipeline& pipeline_;
    WorkGuard guard_;
    std::uint32_t origin_ = this_origin();
    std::optional<Fence> fence_;
    std::atomic<bool> cancelled_{false};
    bool under_way_ = false;
};

/// A pause cannot be withdrawn, and its operation stays pending, so long waits are made of short
/// ones.
inline constexpr std::chrono::milliseconds longest_pause{50};

/// Throws `bad_request` unless the option is from `least` to a year.
void check_duration(std::string_view option, std::chrono::milliseconds value,
                    std::chrono::milliseconds least = std::chrono::milliseconds(1));

/// Completed on the loop, by the result or by a cancellation, whichever comes first.
template <class T>
class AsyncState final : public ValueState<T> {
public:
    explicit AsyncState(const std::shared_ptr<AsyncOperation>& operation)
        : ValueState<T>(Ref<Context>(operation->loop())), operation_(operation) {}

    template <class Produce>
    void complete_unless_cancelled(Produce produce) noexcept {
        if (!this->ready()) {
            this->complete_with(produce);
        }
    }

    void cancel() override {
        if (auto operation = this->poll() ? nullptr : operation_.lock()) {
            operation->cancel();
            this->context()->defer([self = Ref<State>(*this), operation = std::move(operation)] {
                if (!self->ready()) {
                    self->complete(operation->cancellation());
                }
            });
        }
    }

private:
    std::weak_ptr<AsyncOperation> operation_;
};

/// What it holds lives until its task has ended.
template <class T>
using AsyncBody = std::function<Task<T>(AsyncOperation&)>;

template <class T>
Detached run_async(std::shared_ptr<AsyncOperation> operation, Ref<AsyncState<T>> state,
                   AsyncBody<T> body) {
    auto task = body(*operation);
    co_await task.finished();
    operation->lift_fence();
    state->complete_unless_cancelled([&task] { return task.await_resume(); });
}

/// The future of the Task<T> that `body(operation)` gives on the loop. Operations begin in the
/// order in which they were started.
template <class T>
Future<T> begin_async(std::shared_ptr<AsyncOperation> operation, AsyncBody<T> body) {
    Loop& loop = operation->loop();
    auto state = make_ref<AsyncState<T>>(operation);
    auto future = state->future();
    loop.defer([operation = std::move(operation), state = std::move(state),
                body = std::move(body)]() mutable {
        run_async(std::move(operation), std::move(state), std::move(body));
    });
    return future;
}

/// The same for a new operation, with a refusal in the future.
template <class T>
Future<T> start_async(Pipeline& pipeline, AsyncBody<T> body) {
    try {
        return begin_async<T>(std::make_shared<AsyncOperation>(pipeline), std::move(body));
    } catch (const Error& error) {
        return failed_future<T>(error);
    }
}

}  // namespace sheaf::detail
