// Coroutines for work of several requests. All of them run on the HTTP client's one thread.
#pragma once

#include <sheaf/sdk/operation.hpp>
#include <sheaf/sdk/task.hpp>

#include <exception>
#include <utility>
#include <vector>

namespace sheaf::http {

using detail::Detached;
using detail::Task;

/// Runs `start(element)` for all elements side by side. If any fails, the others still end first.
template <class Range, class Start>
Task<> for_each_concurrently(const Range& range, const Start& start) {
    std::vector<Task<>> tasks;
    tasks.reserve(range.size());
    std::exception_ptr failure;
    try {
        for (const auto& element : range) {
            tasks.push_back(start(element));
        }
    } catch (...) {
        failure = std::current_exception();
    }
    for (auto& task : tasks) {
        try {
            co_await std::move(task);
        } catch (...) {
            failure = std::current_exception();
        }
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

/// Awaits `work`, and fails `op` with the Error that it throws.
inline Task<> or_fail(plugin::Operation op, Task<> work) {
    try {
        co_await std::move(work);
    } catch (const Error& error) {
        op.set_error(error);
    }
}

}  // namespace sheaf::http
