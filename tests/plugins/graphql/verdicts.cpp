// What a write's caller is told, given a reply and a read. No server is needed for that.
#include "write/verdicts.hpp"

#include "write/likeness.hpp"

#include <doctest/doctest.h>

#include <deque>

namespace sheaf::graphql {
namespace {

constexpr std::string_view options = R"({"collections": {"todos": {"selection": "id n meta",
    "find": {"field": "todo", "arguments": {"id": "$key"}},
    "create": {"field": "add", "arguments": {"a": "$item"}, "result": "todo", "error_fields": "e"},
    "update": {"field": "edit", "arguments": {"a": "$item"}},
    "update_many": {"field": "editAll", "arguments": {"a": "$items"}},
    "remove": {"field": "drop", "arguments": {"id": "$key"}},
    "remove_many": {"field": "dropAll", "arguments": {"ids": "$keys"}}
}}})";

/// A write, and the record that a read would give; empty for none.
struct Sent {
    Purpose purpose;
    Record key;
    std::string item{};
    std::string stored{};
};

/// Each write's verdict, such as "ok", "resend" or an error's code, with a space after each.
std::string verdicts_of(const std::vector<Sent>& writes, const std::string& body, int status = 200,
                        bool in_one_field = false) {
    static const Settings settings(plugin::Option{Json(options)}, Json());
    const auto& todos = settings.collections.at("todos");
    std::deque<Change> changes;
    std::vector<Mutation> mutations;
    for (const auto& write : writes) {
        const auto& routes = todos.routes_for(write.purpose);
        const auto& route = in_one_field ? routes.many.value() : routes.one.value();
        if (!in_one_field || mutations.empty()) {
            mutations.push_back({Field(route, route.declared, {}), {}});
        }
        const auto needed =
            write.purpose == Purpose::remove ? ResultDetail::success : ResultDetail::record;
        changes.push_back({write.purpose, &todos, write.item, write.key, needed});
        mutations.back().changes.push_back(&changes.back());
    }
    std::vector<const Field*> fields;
    fields.reserve(mutations.size());
    for (const auto& mutation : mutations) {
        fields.push_back(&mutation.field);
    }
    Response response{body, status};
    if (status != 200) {
        response.error = Error(ErrorCode::bad_request, "refused");
    }
    const http::Endpoint endpoint;
    const auto claims = read_claims(mutations, Document(fields), response,
                                    {&settings.errors, &endpoint}, OnError::unknown, false);
    std::vector<Case> cases;
    for (const auto& claim : claims.writes) {
        const auto& stored = writes[cases.size()].stored;
        const bool reads = needs_read(claim, claims.has_failure);
        cases.push_back({claim, reads, reads && !stored.empty() ? Record(stored) : Record()});
    }
    std::string text;
    for (const auto& verdict : judge(cases, claims.has_failure).writes) {
        constexpr std::array names{"ok", "absent", "", "resend"};
        text += verdict.kind == Verdict::Kind::failed
                    ? to_string(verdict.error.value().code())
                    : names.at(static_cast<std::size_t>(verdict.kind));
        text += ' ';
    }
    return text;
}

std::string error_at(const std::string& alias, const std::string& message) {
    return R"("errors":[{"message":")" + message + R"(","path":[")" + alias + "\"]}]";
}

using enum Purpose;

}  // namespace

TEST_CASE("a value in the server's own spelling is the same, and a rounded one may be") {
    const auto likeness = [](const char* sent, const char* stored) {
        return likeness_of(Json(sent), Json(stored));
    };
    CHECK(likeness(R"("3.5")", R"("3.50")") == Likeness::same);
    CHECK(likeness("8", R"("8.00")") == Likeness::same);
    CHECK(likeness(R"("2025-01-01T01:00:00+01:00")", R"("2025-01-01T00:00:00.000Z")") ==
          Likeness::same);

    CHECK(likeness("1.555", "1.56") == Likeness::possible);
    CHECK(likeness(R"("Ann")", R"("ann")") == Likeness::possible);
    CHECK(likeness(R"("a & b")", R"("a &amp; b")") == Likeness::possible);
    CHECK(likeness("null", "5") == Likeness::possible);
    CHECK(likeness(R"("2025-01-01T10:00:00Z")", R"("2025-01-01")") == Likeness::possible);
    CHECK(likeness(R"({"a":1})", R"({"a":1,"b":2})") == Likeness::possible);

    CHECK(likeness("1", "2") == Likeness::different);
    CHECK(likeness(R"("1.5")", R"("87.50")") == Likeness::different);
    CHECK(likeness(R"("red")", R"("blue")") == Likeness::different);
    CHECK(likeness(R"("red")", "null") == Likeness::different);
    CHECK(likeness(R"("2025-01-01T00:00:00Z")", R"("2025-01-01T01:00:00Z")") ==
          Likeness::different);
}

TEST_CASE("a payload may spell a value otherwise than a read, but rounds nothing") {
    CHECK(likeness_of_copies(Json("1"), Json(R"("1")")) == Likeness::same);
    CHECK(likeness_of_copies(Json(R"("draft")"), Json(R"("DRAFT")")) == Likeness::possible);
    CHECK(likeness_of_copies(Json("1.5"), Json("1.6")) == Likeness::different);
    CHECK(likeness_of_copies(Json("null"), Json("5")) == Likeness::different);
}

TEST_CASE("an undone update of an object is noticed, though the old object has all its members") {
    CHECK(verdicts_of({{update, "a", R"({"meta":{"x":1}})", R"({"id":"a","meta":{"x":1,"y":2}})"},
                       {update, "b", R"({"n":2})", R"({"id":"b","n":1})"}},
                      R"({"data":{"f0":{"id":"a","meta":{"x":1}},"f1":null},)" +
                          error_at("f1", "no") + "}") == "resend backend ");
}

TEST_CASE("an update that no read can show goes by the other writes of its document") {
    const auto with = [](const std::string& created) {
        return verdicts_of({{update, "a", R"({"secret":1})", R"({"id":"a"})"},
                            {create, "b", "{}", created},
                            {create, "c", "{}"}},
                           R"({"data":{"f0":{"id":"a"},"f1":{"todo":{"id":"b"}},"f2":null},)" +
                               error_at("f2", "no") + "}");
    };
    CHECK(with(R"({"id":"b"})") == "ok ok backend ");
    CHECK(with("") == "resend resend backend ");
}

TEST_CASE("a plain null for a missing record puts no sibling in doubt") {
    CHECK(verdicts_of({{update, "a", R"({"secret":1})"}, {update, "b", R"({"n":1})"}},
                      R"({"data":{"f0":{"id":"a"},"f1":null}})") == "ok absent ");
}

TEST_CASE("a remove is not ok while its record is there") {
    const std::vector<Sent> kept{{remove, "a", "", R"({"id":"a"})"}};
    const auto other_missing =
        R"({"data":{"f0":null},)" + error_at("f0", "Profile matching query does not exist.") + "}";
    CHECK(verdicts_of(kept, other_missing) == "bad_request ");
    CHECK(verdicts_of({{remove, "a"}}, other_missing) == "absent ");
    CHECK(verdicts_of(kept, R"({"data":{"f0":false}})") == "backend ");

    const std::vector<Sent> two{{remove, "2"}, {remove, "7", "", R"({"id":7})"}};
    CHECK(verdicts_of(two, R"({"data":{"f0":[2]}})", 200, true) == "ok resend ");
    CHECK(verdicts_of(two, R"({"data":{"f0":2}})", 200, true) == "ok ok ");
}

TEST_CASE("an error after the commit is no proof that a write did not land") {
    CHECK(verdicts_of({{update, "a", R"({"n":1})", R"({"id":"a","n":1})"}},
                      R"({"data":{"f0":null},)" +
                          error_at("f0", "UNIQUE constraint failed: audit") + "}") ==
          "outcome_unknown ");
    CHECK(verdicts_of({{create, {}, R"({"n":1})"}, {create, {}, R"({"n":2})"}},
                      R"({"errors":[{"message":"Cost limit exceeded"}]})",
                      400) == "outcome_unknown outcome_unknown ");
}

TEST_CASE("messages beside a record are no failure, and errors beside one are checked") {
    const std::vector<Sent> one{{create, {}, R"({"n":1})", R"({"id":1,"n":1})"}};
    const auto with = [&](const std::string& name) {
        return verdicts_of(one, R"({"data":{"f0":{"todo":{"id":1,"n":1},")" + name +
                                    R"(":[{"message":"Created"}]}}})");
    };
    CHECK(with("messages") == "ok ");
    CHECK(with("problems") == "outcome_unknown ");
    CHECK(verdicts_of(one, R"({"data":{"f0":{"todo":null,"issues":[{"message":"no"}]}}})") ==
          "bad_request ");
}

TEST_CASE("an item that no read can show is sent again only if its list is known to be undone") {
    const auto with = [](const std::string& second) {
        return verdicts_of({{update, "a", R"({"n":1})", R"({"id":"a","n":0})"},
                            {update, "b", R"({"n":1})", second},
                            {update, "c", R"({"secret":1})", R"({"id":"c"})"}},
                           R"({"data":null,)" + error_at("f0", "no") + "}", 200, true);
    };
    CHECK(with(R"({"id":"b","n":0})") == "resend resend resend ");
    CHECK(with(R"({"id":"b","n":1})") == "resend ok outcome_unknown ");
}

}  // namespace sheaf::graphql
