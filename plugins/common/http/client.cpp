#include <http/client.hpp>

#include <http/exchange.hpp>
#include <http/transfer.hpp>

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <random>
#include <thread>
#include <utility>

namespace sheaf::http {
namespace {

using std::chrono::milliseconds;

/// libcurl's default shrinks with the number of transfers, and so closes connections between
/// bursts.
constexpr long max_connections = 1024;
constexpr milliseconds max_sleep{60'000};
/// Keeps sums of times far from overflow.
constexpr milliseconds max_wait = std::chrono::hours(24 * 365);

CURLM* new_multi() {
    // Never undone: other code in the process may use libcurl too.
    static const auto started = curl_global_init(CURL_GLOBAL_DEFAULT);
    auto* multi = started == CURLE_OK ? curl_multi_init() : nullptr;
    if (multi == nullptr) {
        throw Error(ErrorCode::plugin, "libcurl failed to start");
    }
    curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, max_connections);
    return multi;
}

std::string random_key() {
    constexpr std::string_view hex = "0123456789abcdef";
    thread_local std::random_device source;
    std::string key;
    for (int word = 0; word < 4; ++word) {
        const auto bits = source();
        for (unsigned shift = 0; shift < 32; shift += 4) {
            key += hex[(bits >> shift) & 0xFU];
        }
    }
    // The form of a version 4 UUID, which some servers insist on.
    return key.substr(0, 8) + '-' + key.substr(8, 4) + "-4" + key.substr(13, 3) + "-8" +
           key.substr(17, 3) + '-' + key.substr(20);
}

struct Job {
    Exchange exchange;
    Completion done;
    std::unique_ptr<Transfer> transfer{};
};

using OwnedJob = std::unique_ptr<Job>;

/// One origin's share, so that a slow tenant or webhook holds up no other.
struct OriginQueue {
    std::size_t running = 0;
    std::deque<OwnedJob> waiting;
};

}  // namespace

class Client::Loop {
public:
    explicit Loop(const Options& options)
        : options_(&options),
          multi_(new_multi(), &curl_multi_cleanup),
          thread_([this] { run(); }) {}

    void submit(OwnedJob job) {
        const std::scoped_lock lock(mutex_);
        submitted_.push_back(std::move(job));
        if (submitted_.size() == 1) {
            curl_multi_wakeup(multi_.get());
        }
    }

    void post(std::function<void()> task) {
        const std::scoped_lock lock(mutex_);
        tasks_.push_back(std::move(task));
        if (tasks_.size() == 1) {
            curl_multi_wakeup(multi_.get());
        }
    }

    /// Only for the loop's own thread.
    void pause(const std::string& origin, Clock::time_point until) {
        pauses_[origin] = std::max(pauses_[origin], until);
    }

    void stop() {
        {
            const std::scoped_lock lock(mutex_);
            stopping_ = true;
            curl_multi_wakeup(multi_.get());
        }
        thread_.join();
    }

private:
    void run() {
        while (take_submitted()) {
            start_waiting();
            int running = 0;
            curl_multi_perform(multi_.get(), &running);
            if (!collect_finished()) {
                curl_multi_poll(multi_.get(), nullptr, 0, sleep_time(), nullptr);
            }
        }
        while (!running_.empty()) {
            auto job = std::move(running_.extract(running_.begin()).mapped());
            auto attempt = job->transfer->abandon();
            end_attempt(std::move(job), std::move(attempt));
        }
        for (take_submitted(); !queues_.empty() || !delayed_.empty(); take_submitted()) {
            close_waiting();
        }
    }

    /// Queues what is new or due. False once the client is being destroyed.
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

        const auto due = stopping ? delayed_.end() : delayed_.upper_bound(Clock::now());
        for (auto at = delayed_.begin(); at != due; at = delayed_.erase(at)) {
            auto& queue = queues_[at->second->exchange.url().origin];
            queue.waiting.push_front(std::move(at->second));
        }
        for (auto& job : jobs) {
            const auto pause = pauses_.find(job->exchange.url().origin);
            if (!stopping && pause != pauses_.end() && pause->second > Clock::now()) {
                const auto start = std::min(pause->second, job->exchange.request().deadline);
                delayed_.emplace(start, std::move(job));
                continue;
            }
            auto& queue = queues_[job->exchange.url().origin];
            queue.waiting.push_back(std::move(job));
        }
        return !stopping;
    }

    void start_waiting() {
        for (auto& [origin, queue] : queues_) {
            while (queue.running < options_->max_parallel && !queue.waiting.empty()) {
                auto job = std::move(queue.waiting.front());
                queue.waiting.pop_front();
                queue.running += start(std::move(job)) ? 1U : 0U;
            }
        }
        std::erase_if(queues_, [](const auto& entry) { return entry.second.running == 0; });
    }

    bool start(OwnedJob job) {
        const auto& exchange = job->exchange;
        if (Clock::now() >= exchange.request().deadline) {
            end_attempt(std::move(job),
                        {.fault = Fault::deadline, .detail = "no time left to send it"});
            return false;
        }
        try {
            job->transfer = std::make_unique<Transfer>(multi_.get(), *options_, exchange);
        } catch (const std::exception& error) {
            end_attempt(std::move(job), {.fault = Fault::permanent, .detail = error.what()});
            return false;
        }
        auto* handle = job->transfer->handle();
        running_.emplace(handle, std::move(job));
        return true;
    }

    /// Ends the attempts whose transfers are done, and tells whether there were any.
    bool collect_finished() {
        bool any = false;
        int left = 0;
        while (const auto* message = curl_multi_info_read(multi_.get(), &left)) {
            auto job = std::move(running_.extract(message->easy_handle).mapped());
            --queues_[job->exchange.url().origin].running;
            auto attempt = job->transfer->finish(message->data.result);
            end_attempt(std::move(job), std::move(attempt));
            any = true;
        }
        return any;
    }

    void end_attempt(OwnedJob job, Attempt attempt) {
        job->transfer.reset();
        const auto jitter = std::uniform_real_distribution<>()(random_);
        if (const auto next = job->exchange.advance(std::move(attempt), Clock::now(), jitter)) {
            delayed_.emplace(*next, std::move(job));
        } else {
            job->done(std::move(job->exchange.reply()));
        }
    }

    void close_waiting() {
        for (auto& [origin, queue] : std::exchange(queues_, {})) {
            for (auto& job : queue.waiting) {
                end_attempt(std::move(job), {.fault = Fault::closed, .detail = "the store closed"});
            }
        }
    }

    [[nodiscard]] int sleep_time() const {
        auto time = max_sleep;
        if (!delayed_.empty()) {
            time = std::chrono::ceil<milliseconds>(delayed_.begin()->first - Clock::now());
        }
        return static_cast<int>(std::clamp(time, milliseconds(0), max_sleep).count());
    }

    const Options* options_;
    std::unique_ptr<CURLM, decltype(&curl_multi_cleanup)> multi_;

    std::mutex mutex_;
    std::vector<OwnedJob> submitted_;
    std::vector<std::function<void()>> tasks_;
    bool stopping_ = false;

    // Only the thread touches these.
    std::map<std::string, OriginQueue> queues_;
    std::map<CURL*, OwnedJob> running_;
    std::multimap<Clock::time_point, OwnedJob> delayed_;
    std::map<std::string, Clock::time_point> pauses_;
    std::minstd_rand random_{std::random_device()()};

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
    const auto asked = std::min(retry_after.value_or(milliseconds(0)), max_wait);
    const auto until = Clock::now() + std::max(asked, options_.retries.delay);
    post([this, &endpoint, until] { loop_->pause(endpoint.address().origin, until); });
}

void Client::post(std::function<void()> task) {
    loop_->post(std::move(task));
}

}  // namespace sheaf::http
