// Sends requests from one thread of its own, over connections that it keeps.
#pragma once

#include <http/message.hpp>
#include <http/options.hpp>

#include <sheaf/sdk/call.hpp>

#include <chrono>
#include <functional>
#include <memory>
#include <optional>

namespace sheaf::http {

/// Runs exactly once, on the client's thread and never inside `send`. It may send more.
using Completion = std::function<void(Reply)>;

/// A hook call that finishes when its last request has let go of it.
using SharedCall = std::shared_ptr<plugin::Call>;

/// Safe from any thread. Requests to one origin start in the order sent, and end in any.
class Client {
public:
    explicit Client(Options options);
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;
    /// Ends every request, and those that their completions send, as `closed`, or as
    /// `outcome_unknown` if it is a write that is out. So declare it after what they use.
    ~Client();

    [[nodiscard]] const Options& options() const noexcept { return options_; }

    /// `endpoint` must outlive the client, and `done` must not throw.
    void send(const Endpoint& endpoint, Request request, Completion done);
    /// Sends for a hook call, with its deadline, and to its group's endpoint unless given another.
    /// An exception from `done` fails what the call has left unresolved.
    void send(SharedCall call, Request request, Completion done,
              const Endpoint* endpoint = nullptr);
    /// Tells of a rate limit that the server reported inside a 2xx reply. Requests to that origin
    /// then wait as they do after a 429. The caller sends the refused work again.
    void report_rate_limit(const Endpoint& endpoint,
                           std::optional<std::chrono::milliseconds> retry_after);
    /// Runs `task`, which must not throw, on the client's thread.
    void post(std::function<void()> task);

private:
    class Loop;

    Options options_;
    std::unique_ptr<Loop> loop_;
};

}  // namespace sheaf::http
