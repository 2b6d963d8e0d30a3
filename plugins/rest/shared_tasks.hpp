// Lets coroutines that need the same answer wait for one request.
#pragma once

#include <http/task.hpp>

#include <coroutine>
#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::rest {

/// Results by name. All of it runs on one thread.
template <class T>
class SharedTasks {
public:
    /// The result of `start()`, which runs only for the first caller with this name.
    template <class Start>
    http::Task<T> get(std::string name, Start start) {
        auto& entry = states_[name];
        const bool is_first = entry == nullptr;
        entry = is_first ? std::make_shared<State>() : entry;
        const auto state = entry;
        if (is_first) {
            try {
                state->value.emplace(co_await start());
            } catch (...) {
                state->failure = std::current_exception();
            }
            for (const auto waiter : state->waiters) {
                waiter.resume();
            }
        }
        Wait wait(*state);
        co_await wait;
        if (state->failure) {
            std::rethrow_exception(state->failure);
        }
        co_return *state->value;
    }

    /// Later callers start anew.
    void clear() noexcept { states_.clear(); }

private:
    struct State {
        std::optional<T> value;
        std::exception_ptr failure;
        std::vector<std::coroutine_handle<>> waiters;
    };

    struct Wait : std::suspend_always {
        explicit Wait(State& shared) : state(&shared) {}
        [[nodiscard]] bool await_ready() const noexcept { return state->value || state->failure; }
        void await_suspend(std::coroutine_handle<> waiter) const {
            state->waiters.push_back(waiter);
        }

        State* state;
    };

    std::map<std::string, std::shared_ptr<State>> states_;
};

}  // namespace sheaf::rest
