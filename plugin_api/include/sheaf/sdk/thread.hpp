// Threads that leave the host's signals alone.
#pragma once

#include <string>
#include <string_view>
#include <thread>
#include <utility>

#ifndef _WIN32
#include <pthread.h>

#include <csignal>
#endif

namespace sheaf::plugin {
namespace detail {

/// Blocks the asynchronous signals on this thread while it lives. New threads inherit that.
class BlockedSignals {
public:
#ifdef _WIN32
    BlockedSignals() noexcept {}
#else
    BlockedSignals() noexcept {
        sigset_t blocked;
        sigfillset(&blocked);
        // A fault raises these on its own thread. Blocked, they would bypass the host's handler.
        for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT}) {
            sigdelset(&blocked, fault);
        }
        pthread_sigmask(SIG_BLOCK, &blocked, &before_);
    }
    ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
#endif
    BlockedSignals(const BlockedSignals&) = delete;
    BlockedSignals& operator=(const BlockedSignals&) = delete;

#ifndef _WIN32
private:
    sigset_t before_{};
#endif
};

inline void name_this_thread([[maybe_unused]] const std::string& name) noexcept {
#if defined(__APPLE__)
    pthread_setname_np(name.c_str());
#elif defined(__linux__) || defined(__MINGW32__) && defined(WIN_PTHREADS_H)
    pthread_setname_np(pthread_self(), name.c_str());
#endif
}

}  // namespace detail

/// Runs `function` on a new thread that has every asynchronous signal blocked from its start, so
/// that the signals reach the host's own threads. Debuggers and `top -H` show the first 15 bytes of
/// `name`. On Linux, a thread that a library starts from this one inherits both.
template <class Function>
std::thread start_thread(std::string_view name, Function function) {
    const std::string short_name(name.substr(0, 15));
    const detail::BlockedSignals blocked;
    std::thread thread([short_name, run = std::move(function)]() mutable {
        detail::name_this_thread(short_name);
        run();
    });
#ifdef __linux__
    // The thread may not have run yet.
    pthread_setname_np(thread.native_handle(), short_name.c_str());
#endif
    return thread;
}

}  // namespace sheaf::plugin
