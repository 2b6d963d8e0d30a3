#include <http/libcurl.hpp>

#ifndef _WIN32
#include <pthread.h>

#include <csignal>
#endif

namespace sheaf::http {

bool start_libcurl() noexcept {
    // Never undone: other code in the process may use libcurl too.
    static const bool started = curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK;
    return started;
}

#ifdef _WIN32

void block_sigpipe_in_this_thread() noexcept {}

#else

// Before 7.84 two threads must not start libcurl at once, and each plugin has its own copy of this
// file. The loader runs initialisers one at a time. On Windows libcurl forbids starting it there.
[[maybe_unused]] static const bool started_on_load = start_libcurl();

void block_sigpipe_in_this_thread() noexcept {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

#endif

}  // namespace sheaf::http
