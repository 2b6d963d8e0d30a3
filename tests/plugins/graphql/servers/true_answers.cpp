// Writes that a server rolls back, reports wrongly, or refuses inside a payload.
#include "live_api.hpp"

#include <algorithm>

namespace sheaf::test::graphql {
namespace {

// These two are written by hand, with only the options that release 1 had.

constexpr std::string_view basic_graphene = R"(
        alphas:
          selection: id n tag
          find: {field: alpha, arguments: {id: $key}}
          create: {field: createAlpha, arguments: {input: $item}, result: alpha}
          update: {field: updateAlpha, arguments: {input: $item}, result: alpha}
          remove: {field: deleteAlpha, arguments: {id: $key}, result: ok}
        tickets:
          selection: id title n mail
          find: {field: ticket, arguments: {id: $key}}
          create: {field: createTicket, arguments: {input: $fields}, result: ticket}
)";

constexpr std::string_view basic_strawberry = R"(
        alphas:
          selection: "... on Alpha { id n tag }"
          find: {field: alpha, arguments: {id: $key}}
          create: {field: createAlpha, arguments: {input: $item}}
          update: {field: updateAlpha, arguments: {input: $item}}
          remove: {field: deleteAlpha, arguments: {id: $key}}
        betas:
          selection: id n tag
          find: {field: beta, arguments: {id: $key}}
          create: {field: createBeta, arguments: {input: $item}, result: beta}
          update: {field: updateBeta, arguments: {input: $item}, result: beta}
          remove: {field: deleteBeta, arguments: {id: $key}, result: success}
)";

std::string basic_config(const std::string& server) {
    return "batching: true\nplugins:\n  - library: graphql\n    options:\n      url: " +
           Server(server).url() + "/graphql\n      collections:" +
           std::string(server == "strawberry" ? basic_strawberry : basic_graphene);
}

/// Configs for a server, by where they come from.
std::map<std::string, std::string> configs_of(const std::string& name) {
    const Server server(name);
    const Scratch folder;
    const auto schema = folder.write("schema.json", introspection_of(server));
    return {{"the address", config_from_url(name)},
            {"a schema file", config_from_file(schema, server.url() + "/graphql")},
            {"the options of release 1", basic_config(name)}};
}

std::string titled(const std::string& title) {
    return R"({"title":)" + quote(title) + '}';
}

std::ptrdiff_t copies_of(const std::string& fields, const Table& table) {
    return std::ranges::count(table, fields, &Table::value_type::second);
}

TEST_CASE("of three creates on Graphene, the two valid ones are stored once") {
    for (const auto& server : graphene_servers) {
        for (const auto& source : configs_of(server)) {
            for (const auto& setting : error_settings) {
                INFO(server, ", a config from ", source.first, " <", setting, ">");
                const LiveApi api(server, source.second, {add_option(setting)});
                api.seed("alphas", 1, [](int) { return record_at(1, "-1"); });
                auto expected = api.rows("alphas");
                const auto alphas = api.store.collection("alphas");
                const auto keyed =
                    api.in_one_tick(3, [&](int n) { return alphas.create(record_at(n, "5")); });
                CHECK(outcomes(keyed[0], keyed[1], keyed[2]) == "ok conflict ok ");
                expected.merge(answers_of(keyed));
                CHECK((api.rows("alphas") == expected));

                const auto tickets = api.store.collection("tickets");
                const auto keyless = api.in_one_tick(3, [&](int n) {
                    return tickets.create(titled(n == 1 ? "" : std::to_string(n)));
                });
                CHECK(outcomes(keyless[0], keyless[1], keyless[2]) == "ok bad_request ok ");
                CHECK((api.rows("tickets") == answers_of(keyless)));
            }
        }
    }
}

TEST_CASE("writes are not sent again after an error that follows their commit") {
    for (const auto& server : faulty_servers) {
        for (const auto& fault :
             Names{"after_commit_request", "after_commit_field", "lost_reply"}) {
            INFO(server, ", ", fault);
            const LiveApi api(server);
            const auto tickets = api.store.collection("tickets");
            // A list is first trusted once it has shown a record that the store created.
            tickets.create(titled("earlier")).get();
            api.server.control("faults", R"({"next":[)" + quote(fault) + "]}");
            const auto creates = api.in_one_tick(
                4, [&](int n) { return tickets.create(titled(std::to_string(n))); });
            const auto drawn = api.server.control("fault-counts");
            CHECK(Json(drawn)[fault].integer() == 1);
            const auto rows = api.rows("tickets");
            CHECK(rows.size() == 5);
            for (int n = 0; const auto& create : creates) {
                INFO(message(create));
                CHECK(copies_of(titled(std::to_string(n++)), rows) == 1);
                const auto code = outcome(create);
                CHECK((code == "ok" || code == "outcome_unknown"));
            }
        }
    }
}

TEST_CASE("on_mutation_error: rollback makes no duplicate where the server does not roll back") {
    for (const auto& server : Names{"apollo", "graphene", "strawberry"}) {
        INFO(server);
        Edits edits{add_option("on_mutation_error: rollback")};
        if (server == "apollo") {
            edits.emplace_back("create_many: {field: createTickets", "# {");
        }
        LiveApi api(server, edits);
        const auto tickets = api.store.collection("tickets");
        tickets.create(titled("earlier")).get();
        api.traffic();
        // A title of digits alone may be stored in another form, so no list is searched for one.
        const auto creates = api.in_one_tick(5, [&](int n) {
            return tickets.create(titled(n == 2 ? "" : "ticket " + std::to_string(n)));
        });
        const Traffic first{.requests = 1, .documents = {api.traffic().documents.at(0)}};
        CHECK(first.calls_of("createTicket") == 5);
        const auto rows = api.rows("tickets");
        CHECK(rows.size() == 5);
        CHECK(outcome(creates[2]) == "bad_request");
        for (const std::size_t n : {0U, 1U, 3U, 4U}) {
            INFO(n, ": ", message(creates[n]));
            CHECK(copies_of(titled("ticket " + std::to_string(n)), rows) == 1);
            // Apollo's error wipes out the keys that it gave to the earlier ones.
            const bool may_be_unknown = server == "apollo" && n < 2;
            const auto code = outcome(creates[n]);
            CHECK((code == "ok" || (may_be_unknown && code == "outcome_unknown")));
        }
    }
}

TEST_CASE("one bad value among 100 writes to Strawberry fails alone") {
    for (const auto& setting : error_settings) {
        INFO(setting);
        const LiveApi api("strawberry", {add_option(setting)});
        const auto alphas = api.store.collection("alphas");
        const auto creates = api.in_one_tick(100, [&](int n) {
            return alphas.create(record_at(n, n == 41 ? R"("x")" : std::to_string(n)));
        });
        CHECK(tally(creates) == "bad_request: 1, ok: 99");
        CHECK_CONTAINS(message(creates[41]), "Int cannot represent non-integer value");
        CHECK((api.rows("alphas") == answers_of(creates)));
    }
}

TEST_CASE("a union's error member, or success: false, fails a write with the server's words") {
    for (const auto& source : configs_of("strawberry")) {
        for (const auto& type : Names{"Alpha", "Beta"}) {
            INFO(type, ", a config from ", source.first);
            const auto* table = type == "Alpha" ? "alphas" : "betas";
            const LiveApi api("strawberry", source.second, {});
            api.seed(table, 1);
            const auto before = api.rows(table);
            const auto records = api.store.collection(table);

            const auto taken = records.create(record_at(0, "5"));
            CHECK(outcome(taken) == "conflict");
            CHECK_CONTAINS(message(taken), type + " with this Id already exists.");
            const auto missing = records.update("absent", R"({"n":5})");
            CHECK(outcome(missing) == "not_found");
            CHECK_CONTAINS(message(missing), type + " absent was not found");
            CHECK(outcome(records.remove("absent")) == "ok");

            api.server.control("faults", R"({"next":["rollback","rollback"]})");
            CHECK_CONTAINS(message(records.remove(key_at(0))), "Something went wrong");
            CHECK_CONTAINS(message(records.update(key_at(0), R"({"n":5})")),
                           "Something went wrong");
            CHECK((api.rows(table) == before));

            CHECK(outcomes(records.create(R"({"id":"a","n":1})"), records.remove(key_at(0))) ==
                  "ok ok ");
            CHECK((api.rows(table) == Table{{"a", R"({"n":1})"}}));
        }
    }
}

TEST_CASE("errors { field messages } fails a write with the server's words") {
    for (const auto& source : configs_of("graphene")) {
        INFO("a config from ", source.first);
        const LiveApi api("graphene", source.second, {});
        api.seed("alphas", 1);
        const auto before = api.rows("alphas");
        const auto alphas = api.store.collection("alphas");

        const auto taken = alphas.create(record_at(0, "5"));
        CHECK(outcome(taken) == "conflict");
        CHECK_CONTAINS(message(taken), "Alpha with this Id already exists.");
        const auto missing = alphas.update("absent", R"({"n":5})");
        CHECK(outcome(missing) == "not_found");
        CHECK_CONTAINS(message(missing), "Alpha matching query does not exist.");
        CHECK((api.rows("alphas") == before));

        const auto untitled = api.store.collection("tickets").create(titled(""));
        CHECK(outcome(untitled) == "bad_request");
        CHECK_CONTAINS(message(untitled), "title");
        CHECK_CONTAINS(message(untitled), "This field is required.");
        CHECK(api.rows("tickets").empty());
    }
}

}  // namespace
}  // namespace sheaf::test::graphql
