// A request's way through redirects and retries to its one reply. No I/O.
#pragma once

#include <http/options.hpp>
#include <http/retry.hpp>

#include <optional>
#include <string>
#include <vector>

namespace sheaf::http {

class Exchange {
public:
    /// `options` and `endpoint` must outlive it.
    Exchange(const Options& options, const Endpoint& endpoint, Request request);

    /// What to send next, and where.
    [[nodiscard]] const Request& request() const noexcept { return request_; }
    [[nodiscard]] const Url& url() const noexcept { return url_; }
    [[nodiscard]] std::vector<Header> headers() const;
    /// Whether it must go without credentials, which a client certificate is too.
    [[nodiscard]] bool anonymous() const noexcept { return left_origin_; }
    /// Where the next attempt gets its token. Null if it carries none.
    [[nodiscard]] Auth* auth() const noexcept;
    /// For the next attempt, if `auth` is set.
    void set_token(std::string_view token);

    /// Takes in an attempt, and gives the time for the next one, or nothing if `reply` is final.
    /// `jitter` is a random number from 0 to 1.
    std::optional<Clock::time_point> advance(Attempt attempt, Clock::time_point now, double jitter);
    /// Makes `reply` final in place of the next attempt. `reason` must hold no secret.
    void give_up(ErrorCode code, const std::string& reason);
    [[nodiscard]] Reply& reply() noexcept { return reply_; }

private:
    /// Empty if the next attempt follows the redirect; else why it does not.
    std::string follow(const Reply& redirect);
    [[nodiscard]] bool needs_new_token(const Attempt& attempt) const;
    [[nodiscard]] bool is_final(const Reply& reply) const;
    void fail(ErrorCode code, Attempt attempt);

    const Options* options_;
    const Endpoint* endpoint_;
    Request request_;
    Url url_;
    /// Names the request in errors.
    std::string label_;
    Reply reply_;
    std::optional<Header> token_;
    int retries_ = 0;
    /// The retries that count towards `retries.max`.
    int counted_retries_ = 0;
    bool token_renewed_ = false;
    int redirects_ = 0;
    /// Once another origin has chosen the way, no later step carries credentials.
    bool left_origin_ = false;
    /// An earlier attempt may have written, so no later failure proves that nothing was.
    bool in_doubt_ = false;
};

}  // namespace sheaf::http
