#include <http/scheduler.hpp>

#include <algorithm>
#include <iterator>
#include <utility>

namespace sheaf::http {
namespace {

using namespace std::chrono_literals;

constexpr Clock::duration max_wait_margin = 250ms;
constexpr auto login_timeout = 30s;
/// An origin that has been idle for this long starts afresh.
constexpr auto pace_memory = 60s;

constexpr const char* no_time_for_limit = "the server's rate limit leaves no time to send it";

void give_up(Job& job, ErrorCode code, const std::string& reason) {
    job.exchange.give_up(code, reason);
    job.done(std::move(job.exchange.reply()));
}

void give_up(const std::vector<OwnedJob>& jobs, ErrorCode code, const std::string& reason) {
    for (const auto& job : jobs) {
        give_up(*job, code, reason);
    }
}

}  // namespace

void Scheduler::submit(OwnedJob job, Instant now) {
    const auto deadline = job->exchange.request().deadline;
    job->submitted = now.steady;
    job->wait_limit = deadline - std::min((deadline - now.steady) / 4, max_wait_margin);
    auto& origin = origin_of(*job);
    origin.waiting.push_back(std::move(job));
}

std::vector<OwnedJob> Scheduler::take_ready(Instant now) {
    now_ = now;
    const auto due = delayed_.upper_bound(now.steady);
    for (auto at = delayed_.begin(); at != due; at = delayed_.erase(at)) {
        auto& job = at->second;
        auto& origin = origin_of(*job);
        // While an origin answers nothing, requests take turns to probe it, so that none uses up
        // its retries while others have not been tried.
        if (origin.pacer.is_probing() && origin.last_progress < job->submitted && !job->is_login) {
            origin.waiting.push_back(std::move(job));
        } else {
            origin.waiting.push_front(std::move(job));
        }
    }

    std::vector<OwnedJob> ready;
    for (bool again = true; std::exchange(again, false);) {
        for (auto& [name, origin] : origins_) {
            start_waiting(origin, ready);
        }
        for (auto& [auth, session] : sessions_) {
            if (!session.waiting.empty() && !session.logging_in) {
                renew(*auth, session);
                again = true;
            }
        }
    }
    for (auto& [auth, session] : sessions_) {
        give_up(session.waiting.take_due(now.steady), ErrorCode::timeout,
                "auth: the login gave no token in time");
    }
    std::erase_if(origins_, [&](const auto& entry) {
        const auto& origin = entry.second;
        const auto last_use = std::max(origin.pacer.next_start(), origin.last_progress);
        return origin.running == 0 && origin.waiting.empty() && last_use < now.steady - pace_memory;
    });
    plan_wake_time();
    return ready;
}

void Scheduler::start_waiting(Origin& origin, std::vector<OwnedJob>& ready) {
    while (!origin.waiting.empty() && origin.running < options_->max_parallel &&
           origin.pacer.next_start() <= now_.steady) {
        auto job = origin.waiting.pop_front();
        if (now_.steady >= job->exchange.request().deadline) {
            give_up(*job, ErrorCode::timeout, "no time left to send it");
        } else if (authorize(*job)) {
            job->round = origin.pacer.on_start(now_.steady);
            ++origin.running;
            ready.push_back(std::move(job));
        } else {
            auto& session = sessions_[job->exchange.auth()];
            session.waiting.push_back(std::move(job));
        }
    }
    if (origin.pacer.is_limiting()) {
        give_up(origin.waiting.take_due(std::max(now_.steady, origin.pacer.next_start())),
                ErrorCode::overloaded, no_time_for_limit);
    }
}

void Scheduler::finish(OwnedJob job, Attempt attempt, Instant now) {
    now_ = now;
    auto& origin = origin_of(*job);
    --origin.running;
    const int status = attempt.reply.status;
    const bool limited = is_rate_limit(attempt.reply);
    if (limited) {
        origin.pacer.on_refused(job->round, now.steady, retry_after(attempt.reply));
    } else if (status != 0) {
        origin.pacer.on_accepted(job->round, now.steady);
    }
    attempt.origin_progressed = origin.last_progress >= job->submitted;
    attempt.token_expired = job->token && now.has_reached(job->token->expiry);

    const auto jitter = std::uniform_real_distribution<>()(random_);
    const auto next = job->exchange.advance(std::move(attempt), now.steady, jitter);
    if (!next) {
        if (status != 0 && status < 500 && !limited && !job->is_login) {
            origin.last_progress = now.steady;
        }
        job->done(std::move(job->exchange.reply()));
        return;
    }
    if (job->token && status == 401) {
        // The others that were sent with this token find it replaced already.
        auto& current = sessions_[job->exchange.auth()].token;
        current = current == job->token ? nullptr : current;
    }
    if (limited && *next > job->wait_limit) {
        give_up(*job, ErrorCode::overloaded, no_time_for_limit);
        return;
    }
    delayed_.emplace(*next, std::move(job));
}

void Scheduler::report_rate_limit(const std::string& origin, Pacer::RetryAfter retry_after,
                                  Instant now) {
    origin_named(origin).pacer.on_reported(now.steady, retry_after);
}

bool Scheduler::close_waiting() {
    std::vector<OwnedJob> jobs;
    const auto take = [&](JobQueue& queue) {
        std::ranges::move(queue.take_due(), std::back_inserter(jobs));
    };
    for (auto& [time, job] : std::exchange(delayed_, {})) {
        jobs.push_back(std::move(job));
    }
    for (auto& [auth, session] : sessions_) {
        take(session.waiting);
    }
    for (auto& [name, origin] : origins_) {
        take(origin.waiting);
    }
    give_up(jobs, ErrorCode::closed, "the store closed");
    return !jobs.empty();
}

Scheduler::Origin& Scheduler::origin_named(const std::string& name) {
    return origins_.try_emplace(name, options_->retries).first->second;
}

bool Scheduler::authorize(Job& job) {
    auto* auth = job.exchange.auth();
    job.token = auth != nullptr ? sessions_[auth].token : nullptr;
    if (!job.token || now_.has_reached(job.token->renewal)) {
        return auth == nullptr;
    }
    job.exchange.set_token(job.token->text);
    return true;
}

void Scheduler::renew(Auth& auth, Session& session) {
    if (!auth.login()) {
        take_token(auth, session, [&] { return token_from_file(auth.file(), now_); });
        return;
    }
    const auto& login = *auth.login();
    auto request = login.request;
    request.deadline = now_.steady + login_timeout;
    const auto done = [this, &auth, &session, &login, sent = now_](const Reply& reply) {
        session.logging_in = false;
        take_token(auth, session, [&] { return token_from_reply(login, reply, sent, now_); });
    };
    session.logging_in = true;
    origin_named(login.endpoint.address().origin)
        .waiting.push_front(
            std::make_unique<Job>(Job{.exchange = Exchange(*options_, login.endpoint, request),
                                      .done = done,
                                      .submitted = now_.steady,
                                      .wait_limit = request.deadline,
                                      .is_login = true}));
}

void Scheduler::take_token(Auth& auth, Session& session, const std::function<Token()>& read) {
    auto jobs = session.waiting.take_due();
    try {
        session.token = std::make_shared<const Token>(read());
    } catch (const Error& error) {
        give_up(jobs, error.code(), error.what());
        return;
    }
    auth.conceal(session.token->text);
    for (auto job = jobs.rbegin(); job != jobs.rend(); ++job) {
        auto& origin = origin_of(**job);
        origin.waiting.push_front(std::move(*job));
    }
}

void Scheduler::plan_wake_time() {
    wake_time_ = delayed_.empty() ? Clock::time_point::max() : delayed_.begin()->first;
    const auto wake_at = [&](Clock::time_point time) { wake_time_ = std::min(wake_time_, time); };
    for (const auto& [name, origin] : origins_) {
        if (origin.waiting.empty() || !origin.pacer.is_limiting()) {
            continue;
        }
        wake_at(origin.waiting.first_wait_limit());
        if (origin.running < options_->max_parallel) {
            wake_at(origin.pacer.next_start());
        }
    }
    for (const auto& [auth, session] : sessions_) {
        wake_at(session.waiting.first_wait_limit());
    }
}

}  // namespace sheaf::http
