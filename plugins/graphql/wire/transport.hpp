// Carries the documents of one hook call to its server: singly or in arrays, as the server takes
// them, and at the pace that it allows. It runs on the HTTP client's thread alone.
#pragma once

#include "wire/response.hpp"
#include "wire/server_facts.hpp"

#include <http/client.hpp>
#include <http/task.hpp>
#include <sheaf/sdk/setup.hpp>

#include <coroutine>
#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace sheaf::graphql {

using http::Task;

/// Suspends a coroutine, and leaves its handle for whoever is to resume it.
class Suspend : public std::suspend_always {
public:
    explicit Suspend(std::coroutine_handle<>& waiter) noexcept : waiter_(&waiter) {}
    void await_suspend(std::coroutine_handle<> handle) const noexcept { *waiter_ = handle; }

private:
    std::coroutine_handle<>* waiter_;
};

/// Its requests keep it alive, so it outlives every coroutine that waits in it.
class Transport : public std::enable_shared_from_this<Transport> {
public:
    struct Parts {
        const Settings* settings;
        http::Client* client;
        ServerFacts* facts;
        plugin::Host host;
        /// It finishes when the transport is gone.
        http::SharedCall call;
    };

    explicit Transport(Parts parts) : parts_(std::move(parts)) {}

    [[nodiscard]] const Settings& settings() const noexcept { return *parts_.settings; }
    [[nodiscard]] ServerFacts& facts() const noexcept { return *parts_.facts; }
    [[nodiscard]] const plugin::Call& call() const noexcept { return *parts_.call; }
    [[nodiscard]] ErrorReader errors() const { return {&settings().errors, &endpoint()}; }
    /// How many documents a request may have.
    [[nodiscard]] std::size_t max_documents() const noexcept;

    /// Sends a request's JSON at the next flush. `batch` is null for a query. Mutations share a
    /// request only if theirs is the same, since a server may undo a whole request.
    Task<Response> send(std::string body, const void* batch = nullptr);
    /// Slows the pace after a rate limit, and tells whether what it has refused `times` in a row
    /// should be sent again.
    bool slow_down(const Response& response, int times);
    /// Logs `text`, unless it has been logged for this endpoint.
    void warn_once(const std::string& text);

    /// `gather` runs before each flush, and may send more.
    void before_flush(std::function<void()> gather) { gather_ = std::move(gather); }
    /// Only the first round needs this call. Later ones follow each reply.
    void flush();

private:
    struct Pending;
    class ReplyAwaiter;
    using Batch = std::vector<Pending*>;

    [[nodiscard]] const http::Endpoint& endpoint() const {
        return parts_.client->options().endpoint_of(parts_.call->group());
    }
    Batch take_ready();
    http::Detached deliver(Batch batch);
    Task<bool> is_wrong_form(bool array, int status);
    /// Empty unless `whole` has an answer for each.
    [[nodiscard]] static std::vector<Response> split(const Response& whole, std::size_t count);
    /// Whether its error may only be a result of another document's.
    [[nodiscard]] bool follows_sibling(const Response& response) const;
    void hand_out(const Batch& batch, std::vector<Response> responses, bool has_writes);

    Parts parts_;
    std::function<void()> gather_;
    std::deque<Pending*> ready_;
};

}  // namespace sheaf::graphql
