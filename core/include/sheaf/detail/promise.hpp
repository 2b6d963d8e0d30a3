// Futures whose value is computed from other things. Not part of the API.
#pragma once

#include <sheaf/future.hpp>

#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace sheaf::detail {

/// A state that holds its own value. `Base` is State, or a class derived from it.
template <class T, class Base = State>
class ValueState : public Base {
public:
    using Base::Base;

    /// Completes with what `produce()` returns or throws.
    template <class Produce>
    void complete_with(Produce&& produce) noexcept {
        try {
            if constexpr (std::is_void_v<T>) {
                std::forward<Produce>(produce)();
            } else {
                value_.emplace(std::forward<Produce>(produce)());
            }
        } catch (const Error& error) {
            return this->complete(error, std::current_exception());
        } catch (...) {
            return this->complete(current_error());
        }
        this->complete();
    }

    Future<T> future() { return FutureAccess::make<T>(Ref<State>(*this), &take); }

private:
    static T take([[maybe_unused]] State& state, [[maybe_unused]] bool consume) {
        if constexpr (!std::is_void_v<T>) {
            auto& value = static_cast<ValueState&>(state).value_;
            if (value && consume) {
                return std::move(*value);
            }
            if constexpr (std::is_copy_constructible_v<T>) {
                if (value) {
                    return *value;
                }
            }
            throw Error(ErrorCode::bad_request, "this value can only be moved out of its future");
        }
    }

    std::optional<std::conditional_t<std::is_void_v<T>, bool, T>> value_;
};

template <class T>
Future<T> failed_future(const Error& error) {
    const auto state = make_ref<ValueState<T>>(Ref<Context>());
    state->complete(error);
    return state->future();
}

/// The future of `produce()`, which runs once all of `parts` are ready.
template <class Produce>
auto after(std::vector<Ref<State>> parts, Produce produce) {
    using Base = ValueState<std::invoke_result_t<Produce&>, JoinState>;
    struct Joined final : Base {
        Joined(std::vector<Ref<State>> states, Produce&& function)
            : Base(std::move(states)), producer(std::move(function)) {}
        void join() noexcept override { this->complete_with(producer); }

        Produce producer;
    };
    const auto state = make_ref<Joined>(std::move(parts), std::move(produce));
    state->start();
    return state->future();
}

/// The future of `convert(value)`. A failure passes through.
template <class T, class Convert>
auto transform(Future<T> future, Convert convert) {
    std::vector<Ref<State>> parts{FutureAccess::state(future)};
    return after(std::move(parts), [future = std::move(future), convert = std::move(convert)] {
        return convert(FutureAccess::result(future, true).value());
    });
}

}  // namespace sheaf::detail
