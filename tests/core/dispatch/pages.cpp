// Collection::find_page: a query with a cursor.
#include <support/rig.hpp>

namespace sheaf::test {
namespace {

struct PageRig : Rig {
    /// Lists a and b, then nothing, then c.
    void add_pager() {
        const auto list = [this](plugin::Call& call) {
            record("pager", call);
            const auto op = call[0];
            asked = op.arguments().text();
            const auto cursor = plugin::read_query(op.arguments()).cursor;
            if (!cursor) {
                op.set_results({item("a")});
            } else if (cursor->empty()) {
                op.set_page({item("b"), item("a")}, "\"é\n");
            } else if (*cursor == "\"é\n") {
                op.set_page({}, "last");
            } else if (*cursor == "last") {
                op.set_page({item("c")}, "");
            } else {
                op.set_error(ErrorCode::conflict, "records moved");
            }
        };
        config.on(Hook::fetch_many, list, {.cursor = true});
    }

    /// The items and the next cursor, or the error's code.
    std::string page(const Future<Collection::Page>& future) const {
        loop.run();
        REQUIRE(future.ready());
        const auto result = future.try_get();
        return result ? show(result.value().items) + " -> " + result.value().next : outcome(future);
    }

    std::string asked;
    const std::string first_page = item("b") + " " + item("a") + " -> \"é\n";
};

}  // namespace

TEST_CASE_FIXTURE(PageRig, "pages come as the plugin gives them, and cursors go back unchanged") {
    add_pager();
    const auto todos = open();
    CHECK(page(todos.find_page()) == first_page);
    CHECK(asked == R"({"cursor":"","where":[]})");
    CHECK(page(todos.find_page("\"é\n")) == " -> last");
    CHECK(page(todos.find_page("last")) == item("c") + " -> ");
    CHECK(page(todos.find_page("stale")) == "conflict");
    CHECK(page(todos.find_page("\xFF")) == "bad_request");
    CHECK(answer(todos.find_many(Query())) == item("a"));
    store().close();
    CHECK(page(todos.find_page()) == "closed");
}

TEST_CASE_FIXTURE(PageRig, "no hook sees a cursor unless the collection's first backend takes it") {
    config.on(Hook::before_fetch, passing("before"));
    config.on(Hook::after_fetch, passing("after"));
    SUBCASE("no backend") {}
    SUBCASE("a backend without cursors") {
        config.on(Hook::fetch_many, serving());
    }
    SUBCASE("the same, before one with cursors") {
        config.plugins.push_back({.name = "first", .setup = [this](plugin::Setup& setup) {
                                      setup.on(Hook::batch, passing());
                                      setup.on(Hook::fetch_first, passing());
                                  }});
        add_pager();
    }
    CHECK(page(open().find_page()) == "unsupported");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(PageRig, "a page falls through only to hooks that take a cursor") {
    config.on(Hook::fetch_many, passing("first"), {.cursor = true});
    SUBCASE("one that does") {
        add_pager();
        CHECK(page(open().find_page()) == first_page);
        CHECK(sent() == "first(query) pager(query)");
    }
    SUBCASE("one that does not") {
        CHECK(page(open_serving().find_page()) == "unsupported");
        CHECK(sent() == "first(query)");
    }
}

TEST_CASE_FIXTURE(PageRig, "a page is never cached or shared") {
    config.cache.emplace();
    SUBCASE("by default") {}
    SUBCASE("whatever a before hook asks for") {
        config.on(Hook::before_fetch, [](plugin::Call& call) {
            call[0].replace(plugin::Input::fetch_policy, "cache-first");
        });
    }
    add_pager();
    const auto todos = open();
    const auto together = todos.find_page();
    CHECK(page(todos.find_page()) == page(together));
    CHECK(page(todos.find_page()) == first_page);
    CHECK(page(todos.find_page({}, {.fetch_policy = FetchPolicy::cache_only})) == "unsupported");
    CHECK(sent() == "pager(query) pager(query) pager(query)");
    CHECK(store().stats().cache_entries == 0);
}

TEST_CASE_FIXTURE(PageRig, "a page waits for its thread's earlier write") {
    add_pager();
    const auto todos = open_holding();
    todos.create(item("d"));
    const auto listed = todos.find_page();
    CHECK(sent() == "(create d)");
    release();
    CHECK(page(listed) == first_page);
}

TEST_CASE_FIXTURE(PageRig, "a before hook may add conditions to a page, but not page it itself") {
    std::string replacement = Query().where("owner", "me").json();
    config.on(Hook::before_fetch,
              [&](plugin::Call& call) { call[0].replace(plugin::Input::arguments, replacement); });
    add_pager();
    const auto todos = open();
    CHECK(page(todos.find_page("last")) == item("c") + " -> ");
    CHECK(asked == R"({"cursor":"last",)" + replacement.substr(1));

    replacement = Query().limit(5).json();
    CHECK(page(todos.find_page()) == "unsupported");

    replacement = R"({"where":[],"cursor":"other"})";
    CHECK(page(todos.find_page()) == first_page);
    CHECK(answer(todos.find_many(Query())) == "bad_request");
}

TEST_CASE_FIXTURE(PageRig, "an after hook that replaces the items keeps the cursor, or the error") {
    config.on(Hook::after_fetch, [](plugin::Call& call) { call[0].set_results({item("z")}); });
    add_pager();
    const auto todos = open();
    CHECK(page(todos.find_page()) == item("z") + " -> \"é\n");
    CHECK(page(todos.find_page("stale")) == "conflict");
}

TEST_CASE_FIXTURE(PageRig, "a before hook can answer a page only with a cursor") {
    config.on(Hook::before_fetch, [](plugin::Call& call) {
        call[0].meta("paged") ? call[0].set_page({item("z")}, "on") : call[0].set_results({});
    });
    add_pager();
    const auto todos = open();
    CHECK(page(todos.find_page()) == "unsupported");
    CHECK(page(todos.find_page({}, {.meta = {{"paged", ""}}})) == item("z") + " -> on");
}

TEST_CASE_FIXTURE(PageRig, "a backend's answer of the wrong kind fails as plugin") {
    std::function<void(const plugin::Operation&)> give;
    config.on(Hook::fetch_many, [&](plugin::Call& call) { give(call[0]); }, {.cursor = true});
    const auto todos = open();
    give = [](const auto& op) { op.set_results({item("a")}); };
    CHECK(page(todos.find_page()) == "plugin");
    give = [](const auto& op) { op.set_page({item("a")}, "\xFF"); };
    CHECK(page(todos.find_page()) == "plugin");
    give = [](const auto& op) { op.set_page({"7"}, ""); };
    CHECK(page(todos.find_page()) == "plugin");
    give = [](const auto& op) { op.set_page({item("a")}, ""); };
    CHECK(answer(todos.find_many(Query())) == "plugin");
}

}  // namespace sheaf::test
