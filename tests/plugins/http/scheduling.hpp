// A scheduler on a simulated clock, with a function in place of the server.
#pragma once

#include <http/scheduler.hpp>
#include <support/checks.hpp>

#include <algorithm>
#include <functional>
#include <map>
#include <optional>

namespace sheaf::http {

using namespace std::chrono_literals;

struct Scheduling {
    /// A request as the server got it.
    struct Sent {
        /// Since the start.
        std::chrono::milliseconds time;
        std::string url;
        Reply headers;
        std::string body;

        [[nodiscard]] std::string header(std::string_view name) const {
            return std::string(headers.header(name).value_or(""));
        }
    };

    Scheduling() { configure(""); }

    /// `more` are further members of the options.
    void configure(const std::string& more) {
        const auto json =
            R"({"url":"https://api.test/v1")" + (more.empty() ? "" : "," + more) + "}";
        options = read_options(Json(json), "url");
        scheduler.emplace(options);
    }

    void submit(int count, std::string_view group = "", bool writes = true) {
        for (int index = 0; index < count; ++index) {
            const Request request{.method = writes ? "POST" : "GET",
                                  .target = "/todos",
                                  .writes = writes,
                                  .deadline = now().steady + timeout};
            const auto done = [this](const Reply& reply) {
                ++outcomes[std::string(reply.error ? to_string(reply.error->code()) : "ok")];
                last_error = reply.error ? reply.error->what() : last_error;
            };
            scheduler->submit(std::make_unique<Job>(Job{
                                  Exchange(options, options.endpoint_of(group), request), done}),
                              now());
        }
    }

    /// Runs until every request has ended, and tells how, such as "299 ok, 1 overloaded".
    std::string run() {
        std::multimap<Clock::duration, std::pair<OwnedJob, Reply>> in_flight;
        for (int turn = 0; turn < 1'000'000; ++turn) {
            for (auto& job : scheduler->take_ready(now())) {
                const auto& exchange = job->exchange;
                sent.push_back({elapsed(),
                                exchange.url().text(),
                                {.headers = exchange.headers()},
                                exchange.request().body});
                auto reply = server(sent.back());
                in_flight.emplace(time + latency, std::pair(std::move(job), std::move(reply)));
            }
            const auto wake = scheduler->wake_time();
            if (!in_flight.empty() && start.steady + in_flight.begin()->first <= wake) {
                time = in_flight.begin()->first;
                auto [job, reply] = std::move(in_flight.extract(in_flight.begin()).mapped());
                scheduler->finish(std::move(job), {.reply = std::move(reply), .sent = true}, now());
            } else if (wake == Clock::time_point::max()) {
                return take_outcomes();
            } else {
                time = std::max(time, wake - start.steady);
            }
        }
        return "it never rests";
    }

    std::string take_outcomes() {
        std::string text;
        for (const auto& [code, count] : std::exchange(outcomes, {})) {
            text += (text.empty() ? "" : ", ") + std::to_string(count) + " " + code;
        }
        return text;
    }

    [[nodiscard]] std::chrono::milliseconds elapsed() const {
        return std::chrono::floor<std::chrono::milliseconds>(time);
    }
    [[nodiscard]] Instant now() const {
        return {start.steady + time,
                start.wall + std::chrono::floor<std::chrono::system_clock::duration>(time + slept)};
    }

    const Instant start{Clock::time_point(1h), std::chrono::system_clock::time_point(1'000'000s)};
    Clock::duration time{};
    /// Time that the steady clock has missed.
    Clock::duration slept{};
    Clock::duration timeout = 30s;
    Clock::duration latency = 5ms;
    std::function<Reply(const Sent&)> server;

    Options options;
    std::optional<Scheduler> scheduler;
    std::vector<Sent> sent;
    std::map<std::string, int> outcomes;
    std::string last_error;
};

}  // namespace sheaf::http
