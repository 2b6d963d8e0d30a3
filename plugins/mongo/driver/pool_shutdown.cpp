#include "driver/pool_shutdown.hpp"

#include "driver/log.hpp"
#include "driver/own_thread.hpp"

#include <fork/fork_delay.hpp>
#include <sheaf/sdk/thread.hpp>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <system_error>
#include <thread>

#ifndef _WIN32
#include <pthread.h>
#endif

namespace sheaf::mongo {
namespace {

/// Bounded, because the pool first ends its sessions on a server that may have frozen.
constexpr std::chrono::seconds wait_at_exit(5);

constinit std::atomic<int> shutdowns_under_way = 0;
constinit std::atomic<bool> is_exiting = false;

void await_shutdowns() {
    is_exiting = true;
    const auto give_up = std::chrono::steady_clock::now() + wait_at_exit;
    while (shutdowns_under_way > 0 && std::chrono::steady_clock::now() < give_up) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
}

/// Registered after the driver and its TLS library have started, so it runs before they end.
bool exit_awaits_shutdowns() {
    const common::ForkDelay delay;
#ifndef _WIN32
    // A child has none of the threads that its parent counted.
    [[maybe_unused]] static const int forgets =
        pthread_atfork(nullptr, nullptr, [] { shutdowns_under_way = 0; });
#endif
    static const bool registered = std::atexit(&await_shutdowns) == 0;
    return registered;
}

void shut_down(mongoc_client_pool_t* pool) {
    run_on_own_thread([pool] {
        // The store is closed, so it no longer matters if the pool fails to reach the server.
        const LogScope nowhere(nullptr);
        mongoc_client_pool_destroy(pool);
    });
    --shutdowns_under_way;
}

}  // namespace

void destroy_in_background(mongoc_client_pool_t* pool) noexcept {
    const bool is_awaited = exit_awaits_shutdowns();
    ++shutdowns_under_way;
    if (!is_awaited || is_exiting) {
        return shut_down(pool);
    }
    try {
        plugin::start_thread("sheaf-mongo-end", [pool] { shut_down(pool); }).detach();
    } catch (const std::system_error&) {
        shut_down(pool);
    }
}

}  // namespace sheaf::mongo
