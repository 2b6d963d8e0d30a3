// Collections whose documents depend on each other through a unique index.
#include "frame/database.hpp"

namespace sheaf::test::mongo {
namespace {

TEST_SUITE_BEGIN("mongo unique indexes");

struct Mailboxes : Site {
    void add_index() const {
        db.run(
            R"({"createIndexes":"todos","indexes":[{"key":{"mail":1},"name":"m","unique":true}]})");
    }
    static std::string with_mail(std::string_view key, std::string_view mail = "a") {
        return R"({"id":)" + quote(key) + R"(,"mail":)" + quote(mail) + "}";
    }
};

TEST_CASE_FIXTURE(Mailboxes, "a unique value passes from one record to the next within a tick") {
    SUBCASE("with an index from the start") {
        add_index();
        todos.create(with_mail("old")).get();
    }
    SUBCASE("with one that another client has just made") {
        todos.create(with_mail("old")).get();
        CHECK(store.is_linked("todos") == false);
        add_index();
    }
    auto tick = store.tick();
    const auto removed = todos.remove("old");
    const auto created = todos.create(with_mail("new"));
    tick.end();
    CHECK(answer(removed) == "ok");
    CHECK(answer(created) == with_mail("new"));
    CHECK(db.dump("todos") == R"([{"_id":"new","mail":"a"}])");
    CHECK(store.is_linked("todos") == true);
}

TEST_CASE_FIXTURE(Mailboxes, "a write that is planned anew after a refusal keeps its place") {
    add_index();
    todos.create(with_mail("holder")).get();
    auto tick = store.tick();
    const auto refused = todos.create(with_mail("x"));
    const auto again = todos.create(with_mail("x", "b"));
    const auto late = todos.create(with_mail("y", "b"));
    tick.end();
    CHECK(answer(refused) == "conflict");
    CHECK(answer(again) == with_mail("x", "b"));
    CHECK(answer(late) == "conflict");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
