#include "driver/pool_shutdown.hpp"

#include "driver/log.hpp"

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <system_error>
#include <thread>

namespace sheaf::mongo {
namespace {

/// Bounded, because the pool first ends its sessions on a server that may have frozen.
constexpr std::chrono::seconds wait_at_exit(5);

/// The store is closed, so it no longer matters if the pool fails to reach the server.
void destroy_quietly(mongoc_client_pool_t* pool) {
    const LogScope nowhere(nullptr);
    mongoc_client_pool_destroy(pool);
}

class PoolShutdowns {
public:
    /// Never destroyed, since a store in a static variable may close at any point of the exit.
    static PoolShutdowns& all() {
        static auto& shutdowns = *new PoolShutdowns;
        return shutdowns;
    }

    bool start(mongoc_client_pool_t* pool) {
        const std::scoped_lock lock(mutex_);
        if (exiting_) {
            return false;
        }
        try {
            std::thread([this, pool] { run(pool); }).detach();
        } catch (const std::system_error&) {
            return false;
        }
        ++under_way_;
        return true;
    }

private:
    // Registered after the driver and its TLS library have started, so it runs before they end.
    PoolShutdowns() {
        exiting_ = std::atexit([] { all().await(); }) != 0;
    }

    void run(mongoc_client_pool_t* pool) {
        destroy_quietly(pool);
        const std::scoped_lock lock(mutex_);
        --under_way_;
        ended_.notify_all();
    }

    void await() {
        std::unique_lock lock(mutex_);
        exiting_ = true;
        ended_.wait_for(lock, wait_at_exit, [this] { return under_way_ == 0; });
    }

    std::mutex mutex_;
    std::condition_variable ended_;
    int under_way_ = 0;
    bool exiting_ = false;
};

}  // namespace

void destroy_in_background(mongoc_client_pool_t* pool) noexcept {
    if (!PoolShutdowns::all().start(pool)) {
        destroy_quietly(pool);
    }
}

}  // namespace sheaf::mongo
