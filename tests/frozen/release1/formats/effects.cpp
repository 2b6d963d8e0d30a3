// Durable effects of format 1, in a SQLite file that release 1.0.0 wrote.
#include "effects.hpp"

#include <sqlite3.h>

#include <memory>

namespace frozen {
namespace {

/// Runs statements on app.db without Sheaf, and gives the first cell of each row.
std::string run_sql(const Scratch& folder, const std::string& statements) {
    sqlite3* handle = nullptr;
    const int opened = sqlite3_open((folder.path() / "app.db").string().c_str(), &handle);
    const std::unique_ptr<sqlite3, int (*)(sqlite3*)> database(handle, sqlite3_close);
    REQUIRE(opened == SQLITE_OK);
    std::string cells;
    const auto collect = [](void* out, int /*count*/, char** row, char** /*names*/) {
        *static_cast<std::string*>(out) += row[0];
        return 0;
    };
    const int status = sqlite3_exec(handle, statements.c_str(), collect, &cells, nullptr);
    const std::string message = sqlite3_errmsg(handle);
    REQUIRE_MESSAGE(status == SQLITE_OK, message);
    return cells;
}

}  // namespace

TEST_CASE("durable effects of format 1 are listed and resumed") {
    const Scratch folder;
    const auto sample = read_sample("formats/effects-1.sql");
    run_sql(folder, sample);
    check_stored_effects(sqlite_config(folder), sample);
}

TEST_CASE("durable effects of a newer format are not run, and are kept") {
    const Scratch folder;
    run_sql(folder, read_sample("formats/effects-1.sql"));
    run_sql(folder, R"(UPDATE "sheaf:_sheaf_effects:records"
                       SET item = replace(item, '"format":1,', '"format":1000000,'))");
    auto config = sqlite_config(folder);
    const auto never = [](Call& /*call*/) { FAIL_CHECK("an effect was run"); };
    config.on(Hook::effect_hook, "mail", never).on(Hook::effect_action, "index", never);
    const auto store = sheaf::Store::open(config);

    const auto first = store.effects().resume().get();
    CHECK_FALSE(first.ok);
    REQUIRE(first.side_effects.size() == 6);
    CHECK(first.side_effects[0].errors.at(0).code() == ErrorCode::unsupported);
    CHECK(store.effects().resume().get().side_effects.size() == 6);
}

TEST_CASE("a SQLite file of a newer format is refused") {
    const Scratch folder;
    run_sql(folder, read_sample("formats/effects-1.sql"));
    run_sql(folder, R"(UPDATE "sheaf:format" SET version = 1000000)");
    CHECK(thrown([&] { return sheaf::Store::open(sqlite_config(folder)); }) != "ok");
    CHECK(run_sql(folder, R"(SELECT version FROM "sheaf:format")") == "1000000");
}

}  // namespace frozen
