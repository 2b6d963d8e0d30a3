#include <http/client.hpp>

#include <fork/fork_delay.hpp>
#include <http/scheduler.hpp>
#include <http/transport.hpp>

#include <sheaf/sdk/hex.hpp>
#include <sheaf/sdk/thread.hpp>

#include <algorithm>
#include <mutex>
#include <optional>
#include <random>
#include <thread>
#include <utility>

namespace sheaf::http {
namespace {

using std::chrono::milliseconds;

/// Keeps sums of times far from overflow.
constexpr milliseconds max_wait = std::chrono::hours(24 * 365);

std::string random_key() {
    thread_local std::random_device source;
    std::string digits;
    for (int word = 0; word < 4; ++word) {
        const auto bits = source();
        for (unsigned shift = 0; shift < 32; shift += 4) {
            digits += detail::hex_digits[(bits >> shift) & 0xFU];
        }
    }
    // The form of a version 4 UUID, which some servers insist on.
    digits[12] = '4';
    digits[16] = '8';
    return detail::with_uuid_dashes(std::move(digits));
}

}  // namespace

/// The client's thread. It carries jobs between the scheduler and the transport.
class Client::Loop {
public:
    explicit Loop(const Options& options) : scheduler_(options) {
        const common::ForkDelay delay;
        transport_.emplace(options);
        thread_ = plugin::start_thread("sheaf-http", [this] { run(); });
    }

    void submit(OwnedJob job) {
        const std::scoped_lock lock(mutex_);
        submitted_.push_back(std::move(job));
        wake_if(submitted_.size() == 1);
    }

    void post(std::function<void()> task) {
        const std::scoped_lock lock(mutex_);
        tasks_.push_back(std::move(task));
        wake_if(tasks_.size() == 1);
    }

    void report_rate_limit(const std::string& origin, Pacer::RetryAfter retry_after) {
        post([=, this] { scheduler_.report_rate_limit(origin, retry_after, Instant::now()); });
    }

    void stop() {
        {
            const std::scoped_lock lock(mutex_);
            wake_if(true);
            stopping_ = true;
        }
        thread_.join();
        closing_.reset();
    }

private:
    /// Under the mutex. Once the loop is stopping it does not sleep, and its transport goes away.
    void wake_if(bool needed) {
        if (needed && !stopping_) {
            transport_->wake();
        }
    }

    void run() {
        while (take_submitted()) {
            for (auto& job : scheduler_.take_ready(Instant::now())) {
                transport_->start(std::move(job));
            }
            finish(transport_->run(scheduler_.wake_time()));
        }
        finish(transport_->abandon());
        closing_.emplace();
        // Closing a connection writes to it, and before 7.87 libcurl's writes can raise SIGPIPE.
        // On this thread the signal is blocked.
        transport_.reset();
        do {
            take_submitted();
        } while (scheduler_.close_waiting());
    }

    /// Runs the posted tasks, and then queues the new jobs. False once the client is closing.
    bool take_submitted() {
        std::unique_lock lock(mutex_);
        const bool stopping = stopping_;
        while (!tasks_.empty()) {
            auto tasks = std::exchange(tasks_, {});
            lock.unlock();
            for (auto& task : tasks) {
                std::exchange(task, {})();
            }
            lock.lock();
        }
        auto jobs = std::exchange(submitted_, {});
        lock.unlock();

        const auto now = Instant::now();
        for (auto& job : jobs) {
            scheduler_.submit(std::move(job), now);
        }
        return !stopping;
    }

    void finish(std::vector<Transport::Ended> attempts) {
        for (auto& [job, attempt] : attempts) {
            scheduler_.finish(std::move(job), std::move(attempt), Instant::now());
        }
    }

    Scheduler scheduler_;
    std::optional<Transport> transport_;

    std::mutex mutex_;
    std::vector<OwnedJob> submitted_;
    std::vector<std::function<void()>> tasks_;
    bool stopping_ = false;

    /// It outlasts the thread, at whose end OpenSSL frees what it kept for it.
    std::optional<common::ForkDelay> closing_;
    std::thread thread_;
};

Client::Client(Options options)
    : options_(std::move(options)), loop_(std::make_unique<Loop>(options_)) {}

Client::~Client() {
    loop_->stop();
}

void Client::send(const Endpoint& endpoint, Request request, Completion done) {
    if (request.writes && request.idempotency_key.empty() && !options_.idempotency_header.empty()) {
        request.idempotency_key = random_key();
    }
    loop_->submit(std::make_unique<Job>(
        Job{Exchange(options_, endpoint, std::move(request)), std::move(done)}));
}

void Client::send(SharedCall call, Request request, Completion done, const Endpoint* endpoint) {
    request.deadline = Clock::now() + std::min(call->time_left(), max_wait);
    const auto& chosen = endpoint != nullptr ? *endpoint : options_.endpoint_of(call->group());
    send(chosen, std::move(request), [call = std::move(call), done = std::move(done)](Reply reply) {
        try {
            done(std::move(reply));
        } catch (...) {
            call->fail_with_current_exception();
        }
    });
}

void Client::report_rate_limit(const Endpoint& endpoint, std::optional<milliseconds> retry_after) {
    loop_->report_rate_limit(endpoint.address().origin, retry_after);
}

void Client::post(std::function<void()> task) {
    loop_->post(std::move(task));
}

}  // namespace sheaf::http
