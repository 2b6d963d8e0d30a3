// The C++ SDK, against the real host.
#include <sheaf/plugin.hpp>

#include <support/rig.hpp>

#include <array>
#include <stdexcept>
#include <thread>

using namespace sheaf;
using namespace sheaf::test;

namespace {

/// Answers each find with its options. The option "fail" makes its constructor throw.
class Echo {
public:
    static inline int instances = 0;

    explicit Echo(plugin::Setup& setup) : options_(setup.options().text()) {
        const auto fail = setup.options()["fail"];
        if (fail.is_string("option")) {
            throw plugin::OptionError("/fail", "it was asked to");
        }
        if (fail.is_string("exception")) {
            throw std::runtime_error("no connection");
        }
        if (fail.is_string("number")) {
            throw 7;  // NOLINT(bugprone-std-exception-baseclass)
        }
        setup.on(Hook::fetch_first, [this](plugin::Call& call) { call[0].set_result(options_); });
        ++instances;
    }
    Echo(const Echo&) = delete;
    Echo& operator=(const Echo&) = delete;
    ~Echo() { --instances; }

private:
    std::string options_;
};

constexpr auto echo = plugin::describe<Echo>(
    "echo", "1.2", R"({"properties": {"id": {"default": "a"}, "fail": {"type": "string"}}})");

Store open_echo(const std::string& options) {
    return Store::open(Config{.plugins = {{.name = "e", .options = options, .descriptor = &echo}}});
}

std::string refusal_of_setup(std::function<void(plugin::Setup&)> setup) {
    return thrown([&] { Store::open(Config{.plugins = {{.setup = std::move(setup)}}}); });
}

}  // namespace

SHEAF_PLUGIN(Echo, "echo", "1.2")

TEST_CASE("SHEAF_PLUGIN serves this host and newer ones, and declines an older one") {
    REQUIRE(sheaf_plugin_entry(SHEAF_ABI_VERSION) != nullptr);
    CHECK(std::string(sheaf_plugin_entry(SHEAF_ABI_VERSION)->name) == "echo");
    CHECK(sheaf_plugin_entry(SHEAF_ABI_VERSION + 1) == sheaf_plugin_entry(SHEAF_ABI_VERSION));
    CHECK(sheaf_plugin_entry(SHEAF_ABI_VERSION - 1) == nullptr);
}

TEST_CASE("a class lives from the store's opening to its close") {
    const auto store = open_echo("{}");
    CHECK(Echo::instances == 1);
    CHECK(store.plugins().at(0).version == "1.2");
    CHECK(text(store.collection("todos").find_first("a").get()) == item("a"));
    store.close();
    CHECK(Echo::instances == 0);
}

TEST_CASE("whatever a constructor throws becomes an error") {
    const auto failing = [](const char* how) {
        return thrown([&] { open_echo(R"({"fail":)" + quote(how) + "}"); });
    };
    CHECK(failing("option") == R"(config: plugin "e": options.fail: it was asked to)");
    CHECK(failing("exception").starts_with(R"(plugin: plugin "e": )"));
    CHECK_CONTAINS(failing("exception"), "no connection");
    CHECK_CONTAINS(failing("number"), "no std::exception");
    CHECK(Echo::instances == 0);
}

TEST_CASE("a registration that the host refuses throws") {
    const auto nothing = [](plugin::Call&) {};
    CHECK_CONTAINS(refusal_of_setup([&](plugin::Setup& setup) {
                       setup.on(Hook::batch, nothing);
                       setup.on(Hook::batch, nothing);
                   }),
                   R"(the host refused the hook "batch")");
    CHECK_CONTAINS(
        refusal_of_setup([&](plugin::Setup& setup) { setup.on(Hook::effect_hook, nothing); }),
        R"(the host refused the hook "effect_hook")");
    CHECK_CONTAINS(refusal_of_setup([](plugin::Setup& setup) { setup.set_workers(0); }),
                   "from 1 to 1024");
}

TEST_CASE("only fetch_many may declare cursors") {
    CHECK_CONTAINS(refusal_of_setup([](plugin::Setup& setup) {
                       setup.on(Hook::batch, [](plugin::Call&) {}, {.cursor = true});
                   }),
                   R"(the host refused the hook "batch")");
}

TEST_CASE("a host without cursors gets the hook without that flag, and no page") {
    static std::uint32_t flags = 0;
    sheaf_setup_api setup_api{};
    setup_api.add_hook = [](sheaf_setup* /*setup*/, const sheaf_hook* hook) -> sheaf_status {
        flags = hook->flags;
        return SHEAF_OK;
    };
    sheaf_result_api result_api{};
    result_api.size = offsetof(sheaf_result_api, set_page);
    sheaf_host host{};
    host.setup = &setup_api;
    host.result = &result_api;

    std::list<plugin::detail::BoundHook> hooks;
    plugin::Setup(host, nullptr, hooks)
        .on(Hook::fetch_many, [](plugin::Call&) {}, {.blocking = true, .cursor = true});
    CHECK(flags == SHEAF_HOOK_BLOCKING);
    CHECK_FALSE(plugin::Operation(host, 1, 0).set_page({"{}"}, ""));
}

TEST_CASE_FIXTURE(Rig, "a hook sees what the callers gave") {
    config.collections["todos"].key = "k";
    const auto todos = open_holding({.ordered = true});
    const CallOptions options{.group = "g", .params = R"({"p":1})", .meta = {{"m", ""}}};
    const auto found = todos.find_first(7, options);
    const auto created = todos.create(R"({"n":1.0})", {.group = "g"});
    const auto updated = todos.update("a", R"({"n":2})", {.group = "g"});
    const auto related = todos.find_all_by("owner.name", "x", {.group = "g"});
    loop.run();

    REQUIRE(held.size() == 1);
    const auto& call = held.front();
    REQUIRE(call.size() == 4);
    CHECK(call.group() == "g");
    CHECK((!call.atomic() && !call.skips_session() && call.session() == 0));
    CHECK(call.fetches().at(1).index() == 3);
    CHECK(call.mutations().size() == 2);

    CHECK((call[0].collection() == "todos" && call[0].key_field() == "k"));
    CHECK((call[0].key() == "7" && call[0].key_is_integer() && call[0].item().empty()));
    CHECK(call[0].find_options()["p"].integer() == 1);
    CHECK((call[0].meta("m") == "" && !call[0].meta("other")));
    CHECK((!call[1].has_key() && call[1].item() == R"({"n":1.0})"));
    CHECK(call[2].apply(R"({"k":"a","n":1,"x":1.0})") == R"({"k":"a","n":2,"x":1.0})");
    CHECK(thrown([&] { return call[2].apply("[]"); }) != "ok");
    CHECK((call[3].field() == "owner.name" && call[3].value().string() == "x"));
}

TEST_CASE_FIXTURE(Rig,
                  "an exception fails what a hook left unresolved, and an Error keeps its code") {
    std::function<void()> fail;
    config.on(Hook::batch, [&](plugin::Call& call) {
        call[0].set_result(std::nullopt);
        fail();
    });
    const auto todos = open();
    const auto outcomes = [&](std::function<void()> thrower) {
        fail = std::move(thrower);
        const std::array finds{todos.find_first("a"), todos.find_first("b")};
        loop.run();
        return show(finds[0]) + " " + show(finds[1]);
    };
    CHECK(outcomes([] { throw Error(ErrorCode::unavailable, "down"); }) == "nothing unavailable");
    CHECK(outcomes([] { throw std::logic_error("bug"); }) == "nothing plugin");
    CHECK(outcomes([] {}) == "nothing unhandled");
}

TEST_CASE_FIXTURE(Rig, "a call that is moved away ends with its new owner, on any thread") {
    const auto todos = open_holding();
    const auto found = todos.find_first("a");
    CHECK(answer(found) == "waiting");
    auto call = std::move(held.at(0));
    held.clear();
    CHECK(answer(found) == "waiting");

    const auto op = call[0];
    std::thread([own = std::move(call)] { own[0].set_result(item("a")); }).join();
    CHECK(answer(found) == item("a"));
    CHECK(op.key().empty());
    CHECK_FALSE(op.set_result(item("a", 2)));
}

TEST_CASE_FIXTURE(Rig, "a call that an exception destroys fails, and does not fall through") {
    config.on(Hook::batch, holding());
    const auto created = open_serving().create(item("a"));
    loop.run();
    const auto work = [this] {
        const auto call = std::move(held.at(0));
        held.clear();
        throw std::runtime_error("half done");
    };
    CHECK_THROWS_AS(work(), std::runtime_error);
    CHECK(answer(created) == "plugin");
}
