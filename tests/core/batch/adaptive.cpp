// Gathering behind a busy backend, on a hand-stepped clock.
#include <support/rig.hpp>

namespace sheaf::test {

using namespace std::chrono_literals;

/// `batching: true`, and nothing else.
struct AdaptiveRig : Rig {
    AdaptiveRig() { config.batching.emplace(); }

    [[nodiscard]] std::uint64_t flushes(FlushReason reason) const {
        return store().stats().flushes[reason];
    }
    /// Has the backend answer one call after that long.
    void learn(const Collection& todos, std::chrono::nanoseconds latency) {
        todos.find_first("warm");
        sent_after(latency);
        release();
    }
};

TEST_CASE_FIXTURE(AdaptiveRig,
                  "a call to an idle backend leaves at once, and the next ones gather") {
    std::vector<FlushReason> reasons;
    config.on_batch = [&](const BatchReport& batch) { reasons.push_back(batch.reason); };
    const auto todos = open_holding();
    todos.find_first("a");
    CHECK(sent() == "(find a)");
    for (const auto* key : {"b", "c", "b"}) {
        todos.find_first(key);
        CHECK(sent_after(1ms).empty());
    }
    release();
    CHECK(sent() == "(find b, find c)");
    release();
    CHECK(reasons == std::vector{FlushReason::tick, FlushReason::idle});
    CHECK(store().stats().batch_size.count == 2);
    CHECK_CONTAINS(to_prometheus(store().stats()), R"(flushes_total{reason="idle"} 1)");
}

TEST_CASE_FIXTURE(AdaptiveRig,
                  "a config that sets a rule of its own is not adaptive unless it says so") {
    std::string expected = "(find b)";
    SUBCASE("adaptive: false") {
        rules().adaptive = false;
    }
    SUBCASE("delay") {
        rules().delay = 0ms;
    }
    SUBCASE("max_in_flight") {
        rules().max_in_flight = 2;
    }
    SUBCASE("a group's delay") {
        rules().groups["default"].delay = 0ms;
    }
    SUBCASE("both") {
        rules().max_in_flight = 2;
        rules().adaptive = true;
        expected = "";
    }
    const auto todos = open_holding();
    todos.find_first("a");
    CHECK(sent() == "(find a)");
    todos.find_first("b");
    CHECK(sent() == expected);
}

TEST_CASE_FIXTURE(AdaptiveRig, "a busy backend holds up no other entry, and no other group") {
    config.on(Hook::batch, holding("slow"));
    config.plugins.back().collections = {"slow"};
    const auto todos = open_holding();
    const auto slow = store().collection("slow");
    slow.find_first("a");
    CHECK(sent() == "slow(find slow/a)");
    slow.find_first("b");
    todos.find_first("c");
    slow.find_first("d", {.group = "tenant"});
    CHECK(sent() == "(find c) slow@tenant(find slow/d)");
}

TEST_CASE_FIXTURE(AdaptiveRig,
                  "calls gather behind the entry that serves them, not one that passes") {
    config.on(Hook::batch, [this](plugin::Call& call) {
        if (call[0].collection() == "slow") {
            holding("slow")(call);
        }
    });
    const auto todos = open_holding();
    learn(todos, 1ms);
    store().collection("slow").find_first("a");
    CHECK(sent() == "slow(find slow/a)");
    todos.find_first("b");
    CHECK(sent() == "(find b)");
    todos.find_first("c");
    CHECK(sent().empty());
    todos.find_first("d");
    release(1);
    CHECK(sent() == "(find c, find d)");
}

TEST_CASE_FIXTURE(AdaptiveRig, "calls for individual hooks do not wait") {
    config.on(Hook::fetch_first, holding());
    const auto todos = open();
    for (const std::string key : {"a", "b"}) {
        todos.find_first(key);
        CHECK(sent() == "(find " + key + ")");
    }
}

TEST_CASE_FIXTURE(AdaptiveRig, "a stalled call holds later ones only briefly") {
    const auto todos = open_holding();
    SUBCASE("if it is the first") {
        todos.find_first("stalls");
        CHECK(sent() == "(find stalls)");
        todos.find_first("a");
        CHECK(sent_after(9ms).empty());
        CHECK(sent_after(1ms) == "(find a)");
    }
    SUBCASE("if two batches are out") {
        learn(todos, 2ms);
        for (const auto* key : {"stalls", "stalls too", "a"}) {
            todos.find_first(key);
            loop.advance(1ms);
        }
        CHECK(sent_after(17ms) == "(find stalls) (find stalls too)");
        CHECK(sent_after(1ms) == "(find a)");
    }
    CHECK(flushes(FlushReason::stall) == 1);
    release(held.size() - 1);
    todos.find_first("b");
    CHECK(sent() == "(find b)");
}

TEST_CASE_FIXTURE(AdaptiveRig, "a flush, a close and a full batch do not wait for a busy backend") {
    rules().max_size = 3;
    const auto todos = open_holding();
    for (const auto* key : {"a", "b", "c"}) {
        todos.find_first(key);
        loop.run();
    }
    CHECK(sent() == "(find a)");
    SUBCASE("flush") {
        store().flush();
        CHECK(sent() == "(find b, find c)");
    }
    SUBCASE("close") {
        store().async_close();
        CHECK(sent() == "(find b, find c)");
    }
    SUBCASE("max_size") {
        todos.find_first("d");
        CHECK(sent() == "(find b, find c, find d)");
        CHECK(flushes(FlushReason::max_size) == 1);
    }
}

TEST_CASE_FIXTURE(AdaptiveRig,
                  "a call that gathers can be cancelled, or time out, and is not sent") {
    const auto todos = open_holding();
    todos.find_first("a");
    loop.run();
    const auto cancelled = todos.create(item("b"));
    const auto hasty = todos.create(item("c"), {.timeout = 1ms});
    loop.run();
    cancelled.cancel();
    loop.advance(1ms);
    CHECK(show(cancelled) == "cancelled");
    CHECK(show(hasty) == "timeout");
    release();
    CHECK(sent_after(1s) == "(find a)");
}

namespace {

/// 64 callers, each of which makes its next call soon after it has its answer, on a backend that
/// serves `capacity` calls at a time.
class Simulation : public AdaptiveRig {
public:
    struct Result {
        /// The mean time of a call, in latencies of the backend.
        double slowdown;
        double operations_per_call;
    };

    Result run(std::size_t capacity) {
        constexpr int latency = 200;  // In steps of 0.1 ms.
        constexpr int steps = 100 * latency;
        const auto todos = open_holding();
        std::vector<std::optional<Future<std::optional<Item>>>> callers(64);
        std::deque<int> ends;
        double answered = 0;
        for (int now = 0; now < steps; ++now) {
            for (; !ends.empty() && ends.front() <= now; ends.pop_front()) {
                release();
            }
            for (std::size_t at = 0, made = 0; at < callers.size() && made < 4; ++at) {
                if (!callers[at] || callers[at].value().ready()) {
                    answered += callers[at] ? 1 : 0;
                    callers[at] = todos.find_first(std::to_string(at));
                    ++made;
                }
            }
            sent_after(100us);
            while (ends.size() < std::min(capacity, held.size())) {
                ends.push_back(now + latency);
            }
        }
        return {64.0 * steps / latency / answered,
                answered / static_cast<double>(store().stats().backend_calls)};
    }
};

}  // namespace

TEST_CASE_FIXTURE(Simulation, "batches overlap on a backend that takes any number at once") {
    const auto result = run(1000);
    CHECK(result.slowdown < 1.15);
    CHECK(result.operations_per_call > 6);
    CHECK(flushes(FlushReason::overlap) > 0);
}

TEST_CASE_FIXTURE(Simulation, "they do not on one that takes a call at a time") {
    // With one batch out, a call takes two latencies; with two it takes three.
    CHECK(run(1).slowdown < 2.5);
}

TEST_CASE_FIXTURE(Simulation, "on one that takes four, about four are out") {
    CHECK(run(4).slowdown < 1.6);
}

}  // namespace sheaf::test
