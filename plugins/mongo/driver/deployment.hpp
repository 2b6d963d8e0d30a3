// The servers behind one connection string, and the pool of clients that reaches them.
#pragma once

#include "driver/pool_shutdown.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sdk/option.hpp>

#include <mongoc/mongoc.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <string_view>

namespace sheaf::mongo {

template <auto Destroy>
struct Deleter {
    template <class T>
    void operator()(T* handle) const noexcept {
        Destroy(handle);
    }
};

/// Owns one of libmongoc's handles.
template <class T, auto Destroy>
using Owned = std::unique_ptr<T, Deleter<Destroy>>;

/// Safe from any thread. It touches the network only once a client is asked for.
class Deployment {
public:
    /// Throws OptionError, whose message never repeats the connection string.
    Deployment(const plugin::Option& options, plugin::Host host);

    [[nodiscard]] const std::string& database() const noexcept { return database_; }
    [[nodiscard]] const plugin::Host& host() const noexcept { return host_; }
    /// How long a call waits for a server, and how long the driver does at a time.
    [[nodiscard]] std::chrono::milliseconds server_wait() const noexcept { return server_wait_; }
    [[nodiscard]] std::chrono::milliseconds selection_time() const noexcept { return selection_; }

    /// Throws `unavailable` if the hosts cannot be looked up; the next call tries again.
    mongoc_client_pool_t* pool();

    /// For steps that are done once: whether this one has been, and the note that it has.
    [[nodiscard]] bool is_done(std::string_view step) const;
    void mark_done(std::string step);

    /// Makes every wait end early.
    void stop() noexcept { stopped_ = true; }
    [[nodiscard]] bool stopped() const noexcept { return stopped_; }

private:
    void apply_defaults(const plugin::Option& option);

    plugin::Host host_;
    Owned<mongoc_uri_t, mongoc_uri_destroy> uri_;
    std::string database_;
    bool log_commands_;
    std::chrono::milliseconds server_wait_{12'000};
    std::chrono::milliseconds selection_{2'000};
    std::atomic<bool> stopped_ = false;

    mutable std::mutex mutex_;
    Owned<mongoc_client_pool_t, destroy_in_background> pool_;
    std::set<std::string, std::less<>> done_steps_;
};

}  // namespace sheaf::mongo
