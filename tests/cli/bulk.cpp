// sheaf bulk and sheaf resume.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

namespace sheaf::test {
namespace {

constexpr std::string_view insert_bill = R"({"op":"insert","collection":"bills","item":{"id":1}})";
constexpr std::string_view notify_once = R"({"kind":"hook","name":"notify","payload":{"n":1}})";

Exited run_plan(const AppFolder& app, std::string_view writes, std::string_view effects = {},
                std::string_view more = {}) {
    app.write("plan.json",
              fmt::format("{{\"writes\":[\n{}],\n\"effects\":[{}]{}}}", writes, effects, more));
    return app.sheaf({"bulk", "plan.json"});
}

std::string two(std::string_view first, std::string_view second) {
    return fmt::format("{},\n{}", first, second);
}

TEST_CASE("a plan's writes land together, and then its effects run") {
    const AppFolder app;
    app.import("vendors", "v.jsonl", lines({R"({"id":"v1","old":1})", R"({"id":"v2"})"}));
    const auto ran =
        run_plan(app, two(insert_bill, R"(
            {"op":"patch","collection":"vendors","key":"v1","set":{"contact.fax":"555"},
             "unset":["old"],"inc":{"bills":1}},
            {"op":"delete","collection":"vendors","key":"v2"},
            {"op":"patch","collection":"vendors","key":"v9","set":{"a":1}},
            {"op":"insert","collection":"invoices","item":{}})"),
                 two(notify_once, "{\"kind\":\"action\",\"name\":\"echo\",\"payload\":[1,\n2]}"));

    CHECK_EXIT(ran, 0, "2 inserted, 1 updated, 1 deleted, 1 skipped; 2 effects, 0 failed");
    CHECK(split_lines(ran.out).size() == 1);
    CHECK_CONTAINS(ran.out, R"({"ok":true,"committed":true,)"
                            R"("operations":{"insert":2,"update":1,"delete":1,"skipped":1},)"
                            R"("keys":[{"index":4,"key":"INV-001"}],"side_effects":[)");
    CHECK_CONTAINS(ran.out, R"("errors":[],"data":[1,2]})");
    CHECK(app.read("notified.txt") == lines({R"({"n":1})"}));
    CHECK(app.exported("vendors") == lines({R"({"id":"v1","contact":{"fax":"555"},"bills":1})"}));
}

TEST_CASE("an empty plan succeeds, and has no side_effects") {
    const auto ran = AppFolder().sheaf({"bulk", "-"}, "{}");
    CHECK_EXIT(ran, 0);
    CHECK_CONTAINS(ran.out, R"("operations":{"insert":0,"update":0,"delete":0,"skipped":0}})");
}

TEST_CASE("a write that fails undoes the others, unless the plan is not atomic") {
    const AppFolder app;
    const auto failed = run_plan(app, two(insert_bill, insert_bill), notify_once);
    CHECK_EXIT(failed, 1, "writes[1]");
    CHECK_CONTAINS(failed.out, R"({"ok":false,"committed":false,"operations":{"insert":0,)");
    CHECK_CONTAINS(failed.out, R"("errors":[{"index":1,"code":"conflict")");
    CHECK(!Json(failed.out)["side_effects"].exists());
    CHECK(app.exported("bills").empty());

    CHECK_EXIT(run_plan(app, two(insert_bill, insert_bill), "", R"(,"atomic":false)"), 1);
    CHECK(app.exported("bills") == lines({R"({"id":1})"}));
}

TEST_CASE("a malformed plan is refused whole, with the entry's position") {
    const AppFolder app;
    const auto second = [&](std::string_view write) {
        return run_plan(app, two(insert_bill, write));
    };
    CHECK_EXIT(second(R"({"op":"upsert","collection":"t"})"), 2,
               "writes[1], on line 3: unknown op");
    CHECK_EXIT(second(R"({"op":"update","collection":"t"})"), 2, R"("key" is missing)");
    CHECK_EXIT(second(R"({"op":"patch","collection":"t","key":1,"inc":{"a":"1"}})"), 2, "a number");
    CHECK_EXIT(second(R"({"op":"patch","collection":"t","key":1,"set":{"id":2}})"), 2, "writes[1]");
    CHECK_EXIT(second(R"({"op":"delete","collection":"","key":1})"), 2, "writes[1]");
    CHECK_EXIT(second(""), 2, "invalid JSON at line 3");
    CHECK_EXIT(run_plan(app, insert_bill, R"({"kind":"hook"})"), 2, "effects[0]");
    CHECK_EXIT(run_plan(app, insert_bill, "", R"(,"durabel":true)"), 2, R"(mean "durable"?)");
    CHECK_EXIT(run_plan(app, insert_bill, "", R"(,"concurrency":0)"), 2, "at least 1");
    CHECK_EXIT(run_plan(app, insert_bill, R"({"name":"notfiy"})"), 1, "notfiy");
    CHECK(app.exported("bills").empty());
}

TEST_CASE("a plan above the limit is refused") {
    CHECK_EXIT(run_plan(AppFolder("limits: {bulk_bytes: 20}"), insert_bill), 2,
               "limits.bulk_bytes");
}

TEST_CASE("a plan may be saved as UTF-16") {
    const AppFolder app;
    CHECK_EXIT(app.sheaf({"bulk", "-"},
                         as_utf16(u"{\"writes\":[{\"op\":\"insert\",\r\n\"collection\":\"t\","
                                  u"\"item\":{\"id\":\r\n\"\U0001F33E\"}}]}\r\n")),
               0);
    CHECK(app.exported("t") == lines({"{\"id\":\"\xF0\x9F\x8C\xBE\"}"}));
}

TEST_CASE("an effect that fails leaves the writes committed") {
    const AppFolder app;
    app.write("broken", "");
    const auto ran = run_plan(
        app, insert_bill,
        two(R"({"name":"notify","throw_on_error":true})", R"({"kind":"action","name":"echo"})"),
        R"(,"concurrency":1)");
    CHECK_EXIT(ran, 1, "the mail server is down");
    CHECK_CONTAINS(ran.out, R"({"ok":false,"committed":true,)");
    CHECK(Json(ran.out).at_path("error.code").string() == "bad_request");
    CHECK_CONTAINS(ran.out, R"("ok":false,"skipped":true)");
    CHECK(app.exported("bills") == lines({R"({"id":1})"}));
}

TEST_CASE("resume runs a durable effect that failed, once") {
    const AppFolder app;
    app.write("broken", "");
    CHECK_EXIT(run_plan(app, insert_bill, notify_once, R"(,"durable":true)"), 1);
    CHECK_CONTAINS(app.sheaf({"resume", "--list"}).out, R"("parked":false,"attempts":1)");
    CHECK(app.sheaf({"resume", "--parked"}).out.empty());

    std::filesystem::remove(app / "broken");
    CHECK_EXIT(app.sheaf({"resume"}), 0, "1 effect run, 0 failed; 0 pending, 0 parked");
    CHECK(app.sheaf({"resume"}).out ==
          lines({R"({"ok":true,"pending":0,"parked":0,"side_effects":[]})"}));
    CHECK(app.read("notified.txt") == lines({R"({"n":1})"}));
}

TEST_CASE("parked effects can be listed, retried and discarded") {
    const AppFolder app;
    app.write("broken", "");
    run_plan(app, insert_bill,
             R"({"name":"notify","payload":1},{"name":"notify","payload":2},
                {"name":"notify","payload":3})",
             R"(,"durable":true)");
    CHECK_EXIT(app.sheaf({"resume", "--max-attempts", "2"}), 1, "0 pending, 3 parked");
    const auto parked = split_lines(app.sheaf({"resume", "--parked"}).out);
    REQUIRE(parked.size() == 3);
    CHECK_CONTAINS(Json(parked[0])["last_error"].string(), "the mail server is down");
    const auto id = [&](std::size_t index) { return Json(parked[index])["id"].string(); };

    std::filesystem::remove(app / "broken");
    CHECK_EXIT(app.sheaf({"resume"}), 0, "0 effects run");
    CHECK_EXIT(app.sheaf({"resume", "--retry", "nonsense"}), 1, "not_found");
    CHECK_EXIT(app.sheaf({"resume", "--retry", id(1)}), 0, "2 parked");
    CHECK_EXIT(app.sheaf({"resume", "--discard", id(0)}), 0);
    CHECK_EXIT(app.sheaf({"resume", "--retry-all"}), 0, "0 parked");
    CHECK(app.read("notified.txt") == "2\n3\n");
    CHECK_EXIT(app.sheaf({"resume", "--list", "--retry-all"}), 2, "excludes");
}

}  // namespace
}  // namespace sheaf::test
