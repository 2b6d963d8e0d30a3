// Rate limits of several kinds, on a simulated clock.
#include "scheduling.hpp"

#include <deque>

namespace sheaf::http {
namespace {

using std::chrono::milliseconds;

/// Given the time of a request, how long until there is room for it. Zero if there is now.
using Limiter = std::function<milliseconds(milliseconds)>;

Limiter fixed_window(int limit, milliseconds window) {
    return [=, end = 0ms, count = 0](milliseconds time) mutable {
        if (time >= end) {
            end = time - time % window + window;
            count = 0;
        }
        return ++count <= limit ? 0ms : end - time;
    };
}

Limiter sliding_window(std::size_t limit, milliseconds window, bool counts_refused) {
    return [=, log = std::deque<milliseconds>()](milliseconds time) mutable {
        std::erase_if(log, [&](auto entry) { return entry <= time - window; });
        const bool has_room = log.size() < limit;
        if (has_room || counts_refused) {
            log.push_back(time);
        }
        return has_room ? 0ms : log[log.size() - limit] + window - time;
    };
}

Limiter token_bucket(int burst, milliseconds interval) {
    return [=, full_at = 0ms](milliseconds time) mutable {
        const auto wait = std::max(0ms, full_at - (burst - 1) * interval - time);
        full_at = wait > 0ms ? full_at : std::max(full_at, time) + interval;
        return wait;
    };
}

struct Limited : Scheduling {
    void limit(const Limiter& limiter, bool tells_when) {
        server = [=, this](const Sent& request) {
            const auto wait = limiter(request.time);
            if (wait == 0ms) {
                return Reply{.status = 200};
            }
            ++refused;
            const auto seconds = std::to_string(std::chrono::ceil<std::chrono::seconds>(wait) / 1s);
            return Reply{.status = 429, .headers = {{tells_when ? "Retry-After" : "X", seconds}}};
        };
    }
    void answer_all(const Reply& reply) {
        server = [=](const Sent&) { return reply; };
    }

    int refused = 0;
};

}  // namespace

TEST_CASE("300 writes all land, at near the allowed pace and with few refusals") {
    struct Row {
        std::string name;
        Limiter limiter;
        milliseconds longest;
    };
    for (const auto& row : std::vector<Row>{
             {"fixed, 20 in 1 s", fixed_window(20, 1s), 22s},
             {"fixed, 100 in 5 s", fixed_window(100, 5s), 22s},
             {"sliding, 20 in 1 s", sliding_window(20, 1s, false), 25s},
             {"sliding and counting refusals, 20 in 1 s", sliding_window(20, 1s, true), 25s},
             {"bucket of 20, 20 in 1 s", token_bucket(20, 50ms), 22s},
             {"bucket of 1, 20 in 1 s", token_bucket(1, 50ms), 28s},
             {"bucket of 10, 200 in 1 s", token_bucket(10, 5ms), 8s}}) {
        for (const bool tells_when : {false, true}) {
            CAPTURE(row.name);
            CAPTURE(tells_when);
            Limited rig;
            rig.limit(row.limiter, tells_when);
            rig.submit(300);
            CHECK(rig.run() == "300 ok");
            CHECK(rig.elapsed() < row.longest);
            CHECK(rig.refused < 60);
        }
    }
}

TEST_CASE_FIXTURE(Limited, "a batch that begins in a spent window waits for the next") {
    limit(fixed_window(100, 10s), false);
    submit(100);
    CHECK(run() == "100 ok");
    submit(50);
    CHECK(run() == "50 ok");
    CHECK(refused < 25);
}

TEST_CASE_FIXTURE(Limited, "a caller that awaits each write gets through a limit per second") {
    limit(fixed_window(20, 1s), false);
    for (int write = 0; write < 300; ++write) {
        submit(1);
        REQUIRE(run() == "1 ok");
    }
}

TEST_CASE_FIXTURE(Limited, "the pace recovers when the limit goes away") {
    limit(token_bucket(5, 50ms), false);
    submit(200);
    CHECK(run() == "200 ok");
    answer_all({.status = 200});
    submit(3000);
    CHECK(run() == "3000 ok");
    CHECK(elapsed() < 30s);
    time += 20s;
    submit(1);
    CHECK(run() == "1 ok");
    const auto before = time;
    submit(16);
    CHECK(run() == "16 ok");
    CHECK(time - before == latency);
}

TEST_CASE_FIXTURE(Limited, "one stray refusal costs a batch little") {
    server = [&](const Sent&) { return Reply{.status = sent.size() == 30 ? 429 : 200}; };
    submit(300);
    CHECK(run() == "300 ok");
    CHECK(elapsed() < 500ms);
}

TEST_CASE_FIXTURE(Limited, "refusals that slowing down does not cure do not stop the batch") {
    server = [&](const Sent&) { return Reply{.status = sent.size() % 10 == 0 ? 429 : 200}; };
    submit(300);
    CHECK(run() == "300 ok");
}

TEST_CASE_FIXTURE(Limited, "a server that always refuses gives overloaded before the deadline") {
    answer_all({.status = 429});
    submit(1);
    CHECK(run() == "1 overloaded");
    CHECK(sent.size() == 4);

    configure("");
    sent.clear();
    const auto before = time;
    submit(300);
    CHECK(run() == "300 overloaded");
    CHECK(time - before < timeout - 200ms);
    CHECK(sent.size() < 30);
}

TEST_CASE_FIXTURE(Limited, "what the limit leaves no time for is overloaded, before the deadline") {
    limit(fixed_window(20, 60s), true);
    submit(300);
    CHECK(run() == "20 ok, 280 overloaded");
    CHECK(elapsed() < 1s);

    configure("");
    limit(token_bucket(1, 500ms), false);
    const auto before = time;
    submit(300);
    CHECK_CONTAINS(run(), " ok, 2");
    CHECK_CONTAINS(last_error, "rate limit");
    CHECK(time - before < timeout - 200ms);
}

TEST_CASE_FIXTURE(Limited, "a very long Retry-After shuts the origin for only a minute") {
    answer_all({.status = 429, .headers = {{"Retry-After", "86400"}}});
    submit(1);
    CHECK(run() == "1 overloaded");
    answer_all({.status = 200});
    submit(1);
    CHECK(run() == "1 overloaded");
    CHECK(sent.size() == 1);
    time += 60s;
    submit(1);
    CHECK(run() == "1 ok");
}

TEST_CASE_FIXTURE(Limited, "with retries.max 0 no request is sent twice") {
    configure(R"("retries":{"max":0})");
    limit(fixed_window(20, 1s), true);
    submit(100);
    const auto ends = run();
    CHECK(sent.size() == 100);
    CHECK(ends ==
          std::to_string(100 - refused) + " ok, " + std::to_string(refused) + " overloaded");
}

TEST_CASE_FIXTURE(Limited, "503 with Retry-After pauses its own origin, and no other") {
    configure(R"("max_parallel":1,"groups":{"b":{"url":"https://b.test"}})");
    server = [&](const Sent&) {
        return Reply{.status = sent.size() == 1 ? 503 : 200, .headers = {{"Retry-After", "7"}}};
    };
    submit(5);
    submit(5, "b");
    CHECK(run() == "10 ok");
    for (const auto& request : std::vector(sent.begin() + 1, sent.end())) {
        CHECK((request.time >= 7s) == request.url.starts_with("https://api.test"));
    }
}

TEST_CASE_FIXTURE(Limited, "a reported limit pauses the origin, for longer each time in a row") {
    answer_all({.status = 200});
    const auto wait_after_report = [&](Pacer::RetryAfter retry_after) {
        const auto before = elapsed();
        // Each refused row of one reply may be reported.
        scheduler->report_rate_limit("https://api.test", retry_after, now());
        scheduler->report_rate_limit("https://api.test", retry_after, now());
        submit(1);
        CHECK(run() == "1 ok");
        return (sent.back().time - before).count();
    };
    for (const int expected : {100, 300, 900, 1000}) {
        CHECK(wait_after_report(std::nullopt) == expected);
    }
    CHECK(wait_after_report(4s) == 4000);
}

}  // namespace sheaf::http
