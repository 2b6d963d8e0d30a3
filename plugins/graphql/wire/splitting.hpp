// Sends in two parts what a server has refused whole, and learns the size that it takes.
#pragma once

#include <http/task.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace sheaf::graphql {

/// A size that is only guessed is not remembered below this, so that one passing fault, or one
/// costly field, does not end batching.
inline constexpr std::size_t smallest_guess = 8;

/// Awaits all of them, even if one throws, and tells whether each gave true.
inline http::Task<bool> all_true(std::vector<http::Task<bool>> tasks) {
    for (auto& task : tasks) {
        co_await task.finished();
    }
    co_return std::ranges::all_of(tasks, &http::Task<bool>::await_resume);
}

/// Calls `send`, which gives a Task<bool>, for both halves at once.
template <class T, class Send>
http::Task<bool> send_both_halves(const std::vector<T>& all, const Send& send) {
    const auto middle = all.begin() + static_cast<std::ptrdiff_t>(all.size() / 2);
    std::vector<http::Task<bool>> tasks;
    tasks.push_back(send(std::vector<T>(all.begin(), middle)));
    tasks.push_back(send(std::vector<T>(middle, all.end())));
    return all_true(std::move(tasks));
}

/// `send(part)` gives a Task<bool>: whether the server took all of the part in the end. So does
/// this. `remember(size)` is told a size that worked. If `is_limit`, the server has named a limit,
/// and that happens before the rest is sent. Otherwise size is to blame only if no element is.
template <class T, class Send, class Remember>
http::Task<bool> send_in_parts(std::vector<T> all, std::size_t first_size, bool is_limit, Send send,
                               Remember remember) {
    std::vector<T> rest(all.begin() + static_cast<std::ptrdiff_t>(first_size), all.end());
    all.resize(first_size);
    const auto larger = std::max(first_size, rest.size());

    auto first = send(std::move(all));
    const bool took_first = co_await std::move(first);
    if (took_first && is_limit) {
        remember(first_size);
    }
    auto second = send(std::move(rest));
    const bool took_rest = co_await std::move(second);
    const bool took_all = took_first && took_rest;
    if (took_all && larger >= smallest_guess) {
        remember(larger);
    }
    co_return took_all;
}

}  // namespace sheaf::graphql
