#include <http/transport.hpp>

#include <fork/fork_delay.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::http {
namespace {

/// libcurl's default shrinks with the number of transfers, and so closes connections between
/// bursts.
constexpr long max_connections = 1024;

}  // namespace

Transport::Transport(const Options& options) : options_(&options), resolver_([this] { wake(); }) {
    curl_multi_setopt(multi_.get(), CURLMOPT_MAXCONNECTS, max_connections);
    // One request at a time on a connection, also in HTTP/2. libcurl tells of a GOAWAY only to the
    // transfer that happens to read it, and each write needs to know whether it was processed.
    curl_multi_setopt(multi_.get(), CURLMOPT_PIPELINING, static_cast<long>(CURLPIPE_NOTHING));
}

void Transport::start(OwnedJob job) {
    const common::ForkDelay delay;
    start_transfer(std::move(job), false);
}

std::vector<Transport::Ended> Transport::run(Clock::time_point limit) {
    limit = awaiting_name_.empty() ? limit : std::min(limit, awaiting_name_.begin()->first);
    auto result = multi_.wait(ended_.empty() ? limit : Clock::time_point::min());
    const common::ForkDelay delay;
    if (result == CURLM_OK) {
        result = multi_.advance();
    }
    collect_transfers();
    if (result != CURLM_OK) {
        // After such an error libcurl vouches for none of its transfers.
        fail_transfers(Fault::network, curl_multi_strerror(result));
    }
    collect_lookups();
    return std::exchange(ended_, {});
}

void Transport::wake() noexcept {
    multi_.wake();
}

std::vector<Transport::Ended> Transport::abandon() {
    const common::ForkDelay delay;
    const std::string detail = "the store closed";
    fail_transfers(Fault::closed, detail);
    for (auto& [time, job] : std::exchange(awaiting_name_, {})) {
        ended_.push_back({std::move(job), {.fault = Fault::closed, .detail = detail}});
    }
    return std::exchange(ended_, {});
}

void Transport::start_transfer(OwnedJob job, bool after_lookup) {
    std::unique_ptr<Transfer> transfer;
    try {
        transfer = std::make_unique<Transfer>(multi_.get(), resolver_.cache(), *options_,
                                              job->exchange, after_lookup);
    } catch (const std::exception& error) {
        ended_.push_back({std::move(job), {.fault = Fault::permanent, .detail = error.what()}});
        return;
    }
    auto* handle = transfer->handle();
    running_.emplace(handle, Running{std::move(job), std::move(transfer)});
}

void Transport::collect_transfers() {
    int left = 0;
    while (const auto* message = curl_multi_info_read(multi_.get(), &left)) {
        auto [job, transfer] = std::move(running_.extract(message->easy_handle).mapped());
        if (transfer->needs_lookup()) {
            transfer.reset();
            await_name(std::move(job));
        } else {
            ended_.push_back({std::move(job), transfer->finish(message->data.result)});
        }
    }
}

void Transport::fail_transfers(Fault fault, const std::string& detail) {
    for (auto& [handle, running] : std::exchange(running_, {})) {
        ended_.push_back({std::move(running.job),
                          {.fault = fault, .detail = detail, .sent = running.transfer->sent()}});
    }
}

void Transport::await_name(OwnedJob job) {
    try {
        resolver_.look_up(job->exchange.url().origin);
    } catch (const std::exception& error) {
        ended_.push_back({std::move(job), {.fault = Fault::network, .detail = error.what()}});
        return;
    }
    const auto limit = std::min(Clock::now() + options_->connect_timeout, job->wait_limit);
    awaiting_name_.emplace(limit, std::move(job));
}

void Transport::collect_lookups() {
    for (const auto& [origin, failure] : resolver_.take_results()) {
        for (auto at = awaiting_name_.begin(); at != awaiting_name_.end();) {
            if (at->second->exchange.url().origin != origin) {
                ++at;
                continue;
            }
            auto job = std::move(awaiting_name_.extract(at++).mapped());
            if (failure.empty()) {
                start_transfer(std::move(job), true);
            } else {
                ended_.push_back({std::move(job), {.fault = Fault::network, .detail = failure}});
            }
        }
    }
    const auto due = awaiting_name_.upper_bound(Clock::now());
    for (auto at = awaiting_name_.begin(); at != due; at = awaiting_name_.erase(at)) {
        const auto fault = at->first == at->second->wait_limit ? Fault::deadline : Fault::network;
        ended_.push_back({std::move(at->second),
                          {.fault = fault, .detail = "no answer to the name lookup in time"}});
    }
}

}  // namespace sheaf::http
