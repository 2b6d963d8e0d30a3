// Decides when each request is sent: in turn, at its origin's pace, and with a valid token.
// It opens no connection and has no clock of its own.
#pragma once

#include <http/job.hpp>
#include <http/pacer.hpp>
#include <http/token.hpp>

#include <functional>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

namespace sheaf::http {

/// For one thread. A job's `done` runs inside these functions, and must not call them.
class Scheduler {
public:
    /// `options` must outlive it.
    explicit Scheduler(const Options& options) : options_(&options) {}

    void submit(OwnedJob job, Instant now);
    /// The jobs to send now. Each must come back through `finish`.
    std::vector<OwnedJob> take_ready(Instant now);
    void finish(OwnedJob job, Attempt attempt, Instant now);
    void report_rate_limit(const std::string& origin, Pacer::RetryAfter retry_after, Instant now);
    /// When to call `take_ready` next, if nothing else happens. Holds until any other call.
    [[nodiscard]] Clock::time_point wake_time() const noexcept { return wake_time_; }
    /// Ends every waiting job as `closed`, once no job is out. False if there was none.
    bool close_waiting();

private:
    /// Each origin has its own, so that a slow or limited tenant holds up no other.
    struct Origin {
        explicit Origin(const Retries& retries) : pacer(retries) {}

        Pacer pacer;
        JobQueue waiting;
        std::size_t running = 0;
        /// When it last gave a request its final answer.
        Clock::time_point last_progress = Clock::time_point::min();
    };

    /// The token of one Auth.
    struct Session {
        std::shared_ptr<const Token> token;
        bool logging_in = false;
        JobQueue waiting;
    };

    Origin& origin_named(const std::string& name);
    Origin& origin_of(const Job& job) { return origin_named(job.exchange.url().origin); }
    void start_waiting(Origin& origin, std::vector<OwnedJob>& ready);
    /// Gives the job a valid token if it needs one. False if there is none.
    bool authorize(Job& job);
    void renew(Auth& auth, Session& session);
    void take_token(Auth& auth, Session& session, const std::function<Token()>& read);
    void plan_wake_time();

    const Options* options_;
    /// The time of the call that is running.
    Instant now_;
    Clock::time_point wake_time_ = Clock::time_point::max();
    std::map<std::string, Origin> origins_;
    std::map<Auth*, Session> sessions_;
    std::multimap<Clock::time_point, OwnedJob> delayed_;
    std::minstd_rand random_{std::random_device()()};
};

}  // namespace sheaf::http
