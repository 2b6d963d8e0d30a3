// The command `sheaf init`, on live servers and on their schema files.
#include "live_api.hpp"

namespace sheaf::test::graphql {
namespace {

void require_success(const Exited& command) {
    REQUIRE_MESSAGE(command.status == 0, command.out, command.err);
}

TEST_CASE("init sends one query and no mutation, and its file passes check") {
    for (const auto& name : Names{"apollo", "graphene", "strawberry", "github"}) {
        INFO(name);
        LiveApi api(name);
        const Scratch folder;
        require_success(run_sheaf(folder, {"init", api.server.url() + "/graphql"}));
        const auto traffic = api.traffic();
        CHECK(traffic.requests == 1);
        REQUIRE(traffic.documents.size() == 1);
        CHECK(traffic.documents[0].starts_with("{__schema{"));
        CHECK(traffic.occurrences("mutation") == traffic.occurrences("mutationType"));

        const auto check = run_sheaf(folder, {"check", "-c", "sheaf.yaml"});
        require_success(check);
        CHECK_CONTAINS(check.out, "graphql");
    }
}

TEST_CASE("the files for Yoga and PostGraphile pass check") {
    for (const auto& name : Names{"yoga", "postgraphile"}) {
        INFO(name);
        const Scratch folder;
        folder.write("sheaf.yaml", config_from_url(name));
        require_success(run_sheaf(folder, {"check", "-c", "sheaf.yaml"}));
    }
}

TEST_CASE("init sends its secrets to the server, and writes none of them") {
    const LiveApi api("apollo");
    const Scratch folder;
    const auto init = run_sheaf(folder, {"init", api.server.url() + "/graphql?key=hush-query",
                                         "--header", "Authorization: Bearer hush-header"});
    require_success(init);
    const auto journal = api.server.control("journal");
    CHECK_CONTAINS(journal, "key=hush-query");
    CHECK_CONTAINS(journal, "Bearer hush-header");

    const auto config = read_file(folder / "sheaf.yaml");
    CHECK_CONTAINS(config, "${SHEAF_URL_QUERY}");
    CHECK_CONTAINS(config, "${SHEAF_AUTHORIZATION}");
    CHECK((config + init.out + init.err).find("hush") == std::string::npos);
}

TEST_CASE("init takes SDL and introspection results, whose configs need no introspection") {
    const Server server("apollo");
    const Scratch folder;
    const auto reply = introspection_of(server);
    for (const auto& file : {apollo_schema_file(), folder.write("reply.json", reply),
                             folder.write("data.json", Json(reply)["data"].text())}) {
        INFO(file.string());
        server.reset();
        const auto config = config_from_file(file, server.url() + "/closed/graphql");
        CHECK(server.requests() == 0);
        folder.write("sheaf.yaml", config);
        require_success(run_sheaf(folder, {"check", "-c", "sheaf.yaml"}));

        LiveApi api("apollo", config, {});
        const auto tickets = api.store.collection("tickets");
        const Key key(tickets.create(R"({"title":"first"})").get()["id"]);
        tickets.update(key, R"({"n":2})").get();
        CHECK((api.rows("tickets") == Table{{key.text(), R"({"n":2,"title":"first"})"}}));
        CHECK((table_of(tickets.find_many(Query()).get()) == api.rows("tickets")));
        CHECK(api.traffic().occurrences("__schema") == 0);
    }
}

TEST_CASE("init says what to do if the server refuses introspection, and writes no file") {
    for (const auto& name : Names{"apollo", "yoga"}) {
        INFO(name);
        const Scratch folder;
        const auto init = run_sheaf(folder, {"init", Server(name).url() + "/closed/graphql"});
        CHECK(init.status > 0);
        CHECK_CONTAINS(init.err, "the server refuses introspection, so give its schema file");
        CHECK(std::filesystem::is_empty(folder.path()));
    }
}

TEST_CASE("init describes an endpoint that takes only arrays") {
    const Scratch folder;
    require_success(run_sheaf(folder, {"init", Server("graphene").url() + "/batch/graphql"}));
    CHECK(read_file(folder / "sheaf.yaml") ==
          edited(config_from_url("graphene"), {use_endpoint("batch")}));
}

}  // namespace
}  // namespace sheaf::test::graphql
