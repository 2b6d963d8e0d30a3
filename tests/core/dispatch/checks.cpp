// Store::check: one question to one entry.
#include <support/rig.hpp>

#include <thread>

namespace sheaf::test {
namespace {

struct CheckRig : Rig {
    CheckRig() {
        config.collections["todos"].key = "name";
        config.on(Hook::before_fetch, passing("before"));
        config.on(Hook::after_fetch, passing("after"));
        for (const std::string name : {"first", "second"}) {
            config.plugins.push_back({.name = name, .setup = [this, name](plugin::Setup& setup) {
                                          setup.on(Hook::check, holding(name));
                                      }});
        }
    }

    const std::string no_findings = R"({"findings":[]})";
};

}  // namespace

TEST_CASE_FIXTURE(CheckRig, "a check goes straight to its entry, which may answer on any thread") {
    open();
    const auto about_entry = store().check("second");
    const auto probe = store().check("second", "todos");
    CHECK(sent() == "second(check /) second(check)");
    CHECK(held.at(0)[0].collection().empty());
    CHECK(held.at(1)[0].key_field() == "name");
    CHECK(held.at(1).group() == "default");
    CHECK_FALSE(held.at(1).has_writes());

    std::thread([this] {
        held.at(0)[0].set_result(no_findings);
        held.at(1).fail(ErrorCode::unavailable, "down");
        held.clear();
    }).join();
    CHECK(answer(about_entry) == no_findings);
    CHECK(answer(probe) == "unavailable");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(CheckRig, "a check needs an entry with the hook, and a good name") {
    open();
    CHECK(answer(store().check("third")) == "not_found");
    CHECK(answer(store().check("host:before_fetch")) == "unsupported");
    CHECK(answer(store().check("first", "\xFF")) == "bad_request");
    store().close();
    CHECK(answer(store().check("first")) == "closed");
}

TEST_CASE_FIXTURE(CheckRig, "a check without an object for an answer fails, and goes no further") {
    open();
    const auto checked = store().check("first");
    CHECK(sent() == "first(check /)");
    SUBCASE("nothing") {
        held.at(0)[0].set_result(std::nullopt);
        held.clear();
        CHECK(answer(checked) == "plugin");
    }
    SUBCASE("left unresolved") {
        held.clear();
        CHECK(answer(checked) == "unhandled");
    }
    SUBCASE("not within the store's time-out") {
        loop.advance(config.timeout);
        CHECK(answer(checked) == "timeout");
    }
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(CheckRig, "a check hook does not make its entry the owner of a collection") {
    config.plugins.back().collections = {"todos"};
    config.on(Hook::execute_bulk, serving());
    open();
    CHECK(store().route("todos", OpType::bulk_insert).size() == 1);
}

}  // namespace sheaf::test
