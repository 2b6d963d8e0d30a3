// The before and after hooks.
#include <support/rig.hpp>

namespace sheaf::test {

using plugin::Call;
using plugin::Input;

TEST_CASE_FIXTURE(Rig, "lifecycle hooks run once per call, however it travels") {
    std::string seen;
    for (const auto hook :
         {Hook::before_fetch, Hook::after_fetch, Hook::before_mutation, Hook::after_mutation}) {
        config.on(hook, [&seen, hook](Call& call) {
            seen +=
                std::string(to_string(hook).substr(0, 1)) + (is_read(call[0].type()) ? "f" : "m");
            seen += std::string(call[0].key()) + " ";
        });
    }
    config.cache.emplace();
    const auto todos = open_serving();
    const auto taken = [&] {
        loop.run();
        return std::exchange(seen, {});
    };
    todos.find_first(1);
    todos.find_first(1);
    CHECK(taken() == "bf1 bf1 af1 af1 ");
    todos.find_first(1, {.fetch_policy = FetchPolicy::cache_and_fetch});
    CHECK(taken() == "bf1 af1 ");
    todos.update(2, "{}", {.batch = false});
    CHECK(taken() == "bm2 am2 ");
    todos.remove_many({3, 4});
    CHECK(taken() == "bm3 bm4 am3 am4 ");
    todos.find_many(Query());
    CHECK(taken() == "bf af ");
}

TEST_CASE_FIXTURE(Rig, "a before hook may change the item and the options") {
    config.on(Hook::before_mutation, [](Call& call) {
        call[0].replace(Input::item, item("renamed", 1));
        call[0].replace(Input::group, call[0].meta("tenant").value_or("none"));
        call[0].set_meta("stamp", "yes");
    });
    std::string stamp;
    config.on(Hook::after_mutation,
              [&stamp](Call& call) { stamp = call[0].meta("stamp").value(); });
    const auto created = open_serving().create(item("a"), {.meta = {{"tenant", "acme"}}});
    CHECK(sent() == "@acme(create renamed)");
    CHECK(show(created) == item("renamed", 1));
    CHECK(stamp == "yes");
}

TEST_CASE_FIXTURE(Rig, "a before hook may reject, by an error, an exception or a bad change") {
    config.on(Hook::before_mutation, [](Call& call) {
        if (call[0].key() == "error") {
            call[0].set_error(ErrorCode::unauthorized, "read only");
        } else if (call[0].key() == "throw") {
            throw Error(ErrorCode::bad_request, "no title");
        } else if (call[0].key() == "change") {
            call[0].replace(Input::item, "{");
        }
    });
    const auto todos = open_serving();
    CHECK(show(todos.create(item("error"))) == "unauthorized");
    CHECK_CONTAINS(message(todos.create(item("throw"))), "no title");
    CHECK_CONTAINS(message(todos.create(item("change"))), "replacement is refused");
    todos.create(item("fine"));
    CHECK(sent() == "(create fine)");
}

TEST_CASE_FIXTURE(Rig, "an after hook replaces one caller's result, and not the cache's") {
    config.cache.emplace();
    config.on(Hook::after_fetch, [](Call& call) {
        if (call[0].meta("redact") && !call[0].results().empty()) {
            call[0].set_result(item("redacted"));
        }
    });
    memory.put("todos", "a", item("a", 1));
    const auto todos = open_serving();
    const CallOptions redact{.meta = {{"redact", ""}}};
    const auto redacted = todos.find_first("a", redact);
    const auto plain = todos.find_first("a");
    CHECK(answer(redacted) == item("redacted"));
    CHECK(show(plain) == item("a", 1));
    CHECK(show(todos.find_first("a")) == item("a", 1));
    CHECK(show(todos.find_first("a", redact)) == item("redacted"));
}

TEST_CASE_FIXTURE(Rig, "callers who share a find keep their own meta, and get the backend's") {
    config.on(Hook::before_fetch, [](Call& call) {
        if (call[0].meta("token") == "root") {
            call[0].set_meta("role", "admin");
        }
    });
    config.on(Hook::batch, [this](Call& call) {
        call[0].set_meta("served_by", "replica");
        call[0].set_meta("trace", "first");
        serving()(call);
    });
    std::string seen;
    config.on(Hook::after_fetch, [&seen](Call& call) {
        for (const auto* name : {"role", "served_by", "trace"}) {
            seen += std::string(call[0].meta(name).value_or("-")) + " ";
        }
    });
    const auto todos = open();
    todos.find_first("a", {.meta = {{"token", "root"}}});
    todos.find_first("a", {.meta = {{"role", "guest"}, {"trace", "own"}}});
    todos.find_first("a");
    CHECK(sent() == "(find a)");
    CHECK(seen == "admin replica first guest replica own - replica first ");
}

TEST_CASE_FIXTURE(Rig, "an after hook sees an error, and may answer in its place") {
    config.on(Hook::after_fetch, [](Call& call) {
        if (call[0].error().value().code() == ErrorCode::unavailable) {
            call[0].set_result(item("fallback"));
        }
    });
    const auto found = open_holding().find_first("a");
    refuse(ErrorCode::unavailable);
    CHECK(show(found) == item("fallback"));
}

TEST_CASE_FIXTURE(Rig, "a lifecycle hook sees only its plugin's collections") {
    config.on(Hook::before_fetch, passing("before"));
    config.plugins.back().collections = {"notes"};
    open_serving().find_first("a");
    store().collection("notes").find_first("b");
    CHECK(sent() == "before(find notes/b) (find a, find notes/b)");
}

TEST_CASE_FIXTURE(Rig, "the error of an after_mutation hook tells what became of the write") {
    config.on(Hook::after_mutation, [](Call& call) {
        if (call[0].meta("by") == "error") {
            call[0].set_error(ErrorCode::unavailable, "no audit");
        } else if (call[0].meta("by") == "throw") {
            throw Error(ErrorCode::unavailable, "no audit");
        }
    });
    const auto todos = open_holding();
    for (const char* by : {"error", "throw"}) {
        const CallOptions options{.batch = false, .meta = {{"by", by}}};
        const auto landed = todos.create(item(by), options);
        loop.run();
        release(held.size() - 1);
        CHECK(show(landed) == "plugin");
        CHECK_CONTAINS(message(landed), "no audit; the write landed");
        CHECK(memory.get("todos", by) == item(by));

        const auto refused = todos.create(item(by), options);
        loop.run();
        release(held.size() - 1);
        CHECK(show(refused) == "unavailable");
        CHECK_CONTAINS(message(refused), "no audit; the write did not land");

        const auto lost = todos.remove(std::string("lost by ") + by, options);
        loop.advance(std::chrono::seconds(30));
        CHECK(show(lost) == "outcome_unknown");
        CHECK_CONTAINS(message(lost), "no audit");
    }
}

TEST_CASE_FIXTURE(Rig, "what a continuation throws goes to the log, from the cache too") {
    std::string logged;
    config.log = [&logged](const LogMessage& line) { logged += std::string(line.text) + ". "; };
    config.cache.emplace();
    const auto todos = open_serving();
    for (const char* way : {"miss", "hit"}) {
        auto found = todos.find_first("a");
        CHECK(found.ready() == (way == std::string("hit")));
        std::move(found).then([way](const auto&) { throw std::runtime_error(way); });
        loop.run();
    }
    CHECK(logged == "a callback threw: miss. a callback threw: hit. ");
    store().close();
}

}  // namespace sheaf::test
