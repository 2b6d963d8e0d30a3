// State that is shared by a whole process, and so is copied by fork(). Not part of the API.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#ifndef _WIN32
#include <pthread.h>
#endif

namespace sheaf::detail {

/// A number that is greater in a child than in its parent, if the parent has asked for it before.
/// Unlike a process id, it takes no system call and is never used again.
inline std::uint32_t fork_generation() noexcept {
    static constinit std::atomic<std::uint32_t> generation{0};
#ifndef _WIN32
    [[maybe_unused]] static const int registered =
        pthread_atfork(nullptr, nullptr, [] { ++generation; });
#endif
    return generation.load(std::memory_order_relaxed);
}

/// The process's one mutex for `Tag`. fork() waits for it, so a child finds it unlocked and what it
/// guards whole. Never take two of these at once: fork() takes them in an order of its own.
template <class Tag>
std::mutex& fork_safe_mutex() noexcept {
    // Never destroyed, since other threads may use it while the process exits.
    static auto* const mutex = new std::mutex;  // NOLINT(bugprone-unhandled-exception-at-new)
#ifndef _WIN32
    constexpr auto unlock = [] { mutex->unlock(); };
    [[maybe_unused]] static const int registered =
        pthread_atfork([] { mutex->lock(); }, unlock, unlock);
#endif
    return *mutex;
}

}  // namespace sheaf::detail
