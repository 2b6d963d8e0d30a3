// Counters, batch reports and the log.
#include <support/rig.hpp>

namespace sheaf::test {

using namespace std::chrono_literals;

namespace {

/// One batch that waits 5 ms: two callers share a find, and a create fails in tier 3.
struct Observed : Rig {
    Observed() {
        config.cache.emplace();
        rules().delay = 5ms;
        config.on_batch = [this](const BatchReport& report) { reports.push_back(report); };
        config.on(Hook::batch_fetch, serving());
        config.on(Hook::create_item, serving());
        config.plugins.back().name = "a \"quoted\" name";
        memory.put("todos", "b", item("b"));
        const auto todos = open();
        todos.find_first("a");
        todos.find_first("a");
        todos.create(item("b"));
        loop.advance(5ms);
        todos.find_first("a");
        todos.create("{");
    }

    std::vector<BatchReport> reports;
};

}  // namespace

TEST_CASE_FIXTURE(Observed, "stats count what happened") {
    const auto stats = store().stats();
    CHECK(stats.operations == 5);
    CHECK(stats.operations_by_type.at(OpType::find) == 3);
    CHECK(stats.errors == std::map<ErrorCode, std::uint64_t>{{ErrorCode::bad_request, 1},
                                                             {ErrorCode::conflict, 1}});
    CHECK(stats.pending == 0);
    CHECK(stats.backend_calls == 2);
    REQUIRE(stats.hooks.size() == 2);
    CHECK(stats.hooks[1].plugin == "host:batch_fetch");
    CHECK(stats.hooks[1].resolved == 1);
    CHECK(stats.flushes == std::map<FlushReason, std::uint64_t>{{FlushReason::delay, 1}});
    CHECK(stats.batch_size.sum == 2);
    CHECK(stats.queue_seconds.sum == doctest::Approx(0.010));
    CHECK(stats.deduplicated == 1);
    CHECK(stats.cache_hits == 1);
    CHECK(stats.cache_misses == 2);
}

TEST_CASE_FIXTURE(Observed, "the Prometheus text has the same figures, and escapes its labels") {
    const auto page = to_prometheus(store().stats());
    for (const auto* line :
         {R"(sheaf_operations_total{type="find"} 3)", R"(sheaf_errors_total{code="conflict"} 1)",
          R"(sheaf_hook_calls_total{plugin="a \"quoted\" name",hook="create_item",tier="3"} 1)",
          R"(sheaf_flushes_total{reason="delay"} 1)", R"(sheaf_batch_size_bucket{le="1"} 0)",
          R"(sheaf_batch_size_bucket{le="+Inf"} 1)", "# TYPE sheaf_queue_seconds histogram",
          "sheaf_cache_hits_total 1"}) {
        CHECK_CONTAINS(page, "\n" + std::string(line) + "\n");
    }
}

TEST_CASE_FIXTURE(Observed, "a batch's report tells who resolved what") {
    REQUIRE(reports.size() == 1);
    const auto& report = reports[0];
    CHECK(report.group == "default");
    CHECK(report.reason == FlushReason::delay);
    CHECK(report.queued == 5ms);
    REQUIRE(report.operations.size() == 2);
    CHECK(report.operations[0].callers == 2);
    CHECK(report.calls.at(report.operations[0].resolved_by.value()).hook == Hook::batch_fetch);
    CHECK(report.calls.at(report.operations[1].resolved_by.value()).hook == Hook::create_item);
    CHECK(report.operations[1].error == ErrorCode::conflict);
}

TEST_CASE_FIXTURE(Rig, "the log gets plugins' messages, and what callbacks throw") {
    std::string log;
    config.log = [&log](const LogMessage& entry) {
        log += std::string(to_string(entry.level)) + " [" + std::string(entry.plugin) + "] " +
               std::string(entry.text) + "\n";
    };
    config.on_batch = [](const BatchReport&) { throw std::runtime_error("from the observer"); };
    config.plugins.push_back({.name = "chatty", .setup = [](plugin::Setup& setup) {
                                  setup.host().log(LogLevel::warning, "hello");
                              }});
    const auto todos = open_serving();
    todos.find_first("a").then([](const auto&) { throw std::runtime_error("from then"); });
    CHECK(answer(todos.find_first("b")) == "nothing");
    CHECK(log ==
          "warning [chatty] hello\n"
          "error [] a callback threw: from the observer\n"
          "error [] a callback threw: from then\n");
}

}  // namespace sheaf::test
