// Waiting for several futures at once.
#pragma once

#include <sheaf/detail/promise.hpp>
#include <sheaf/future.hpp>

#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace sheaf {
namespace detail {

template <class T>
std::vector<Ref<State>> states_of(const std::vector<Future<T>>& futures) {
    std::vector<Ref<State>> states;
    states.reserve(futures.size());
    for (const auto& future : futures) {
        states.push_back(FutureAccess::state(future));
    }
    return states;
}

template <class T>
auto value_of(const Future<T>& future) {
    FutureAccess::state(future)->throw_if_failed();
    if constexpr (std::is_void_v<T>) {
        return std::monostate{};
    } else {
        return FutureAccess::result(future, true).value();
    }
}

}  // namespace detail

/// Ready when all are. It gives their values in order (nothing, for futures of void), or fails as
/// the first of them that failed. Cancelling it cancels each.
template <class T>
auto when_all(std::vector<Future<T>> futures) {
    auto states = detail::states_of(futures);
    return detail::after(std::move(states), [futures = std::move(futures)] {
        std::vector<decltype(detail::value_of(futures.front()))> values;
        values.reserve(futures.size());
        for (const auto& future : futures) {
            values.push_back(detail::value_of(future));
        }
        if constexpr (!std::is_void_v<T>) {
            return values;
        }
    });
}

/// The same for futures of different types, as a tuple. A void one gives std::monostate.
template <class... T>
auto when_all(Future<T>... futures) {
    std::vector<detail::Ref<detail::State>> states{detail::FutureAccess::state(futures)...};
    return detail::after(std::move(states), [... futures = std::move(futures)] {
        return std::tuple<decltype(detail::value_of(futures))...>{detail::value_of(futures)...};
    });
}

/// Ready when all are. It never fails: it gives each one's value or error.
template <class T>
Future<std::vector<Result<T>>> when_settled(std::vector<Future<T>> futures) {
    auto states = detail::states_of(futures);
    return detail::after(std::move(states), [futures = std::move(futures)] {
        std::vector<Result<T>> results;
        results.reserve(futures.size());
        for (const auto& future : futures) {
            results.push_back(detail::FutureAccess::result(future, true));
        }
        return results;
    });
}

}  // namespace sheaf
