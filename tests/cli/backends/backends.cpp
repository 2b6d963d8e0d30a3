// Import and export on real servers, through the configs that Sheaf ships.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace sheaf::test {
namespace {

/// More than a page of any server's, and than the import's first window.
constexpr int row_count = 300;

void use_config(const AppFolder& app, const std::string& name) {
    app.write("app.yaml", read_file(source_dir() / "config" / name));
}

/// They are not in key order.
std::vector<std::string> rows_tagged(std::string_view tag) {
    std::vector<std::string> rows;
    rows.reserve(row_count);
    for (int i = 0; i < row_count; ++i) {
        rows.push_back(fmt::format("k{:03},{},{}", i * 7 % row_count, i, tag));
    }
    return rows;
}

std::string table_of(const std::vector<std::string>& rows) {
    std::string table = "id,n,tag\n";
    for (const auto& row : rows) {
        table += row + '\n';
    }
    return table;
}

void check_round_trip(const AppFolder& app, const std::string& collection, Words flags = {}) {
    flags.emplace_back("--types");
    for (const auto* tag : {"first", "second"}) {
        auto rows = rows_tagged(tag);
        CHECK_EXIT(app.import(collection, "t.csv", table_of(rows), flags), 0,
                   fmt::format("{} rows stored, 0 failed", row_count));
        std::ranges::sort(rows);
        CHECK(app.exported(collection, {"--format", "csv", "--columns", "id,n,tag"}) ==
              table_of(rows));
    }
}

TEST_CASE("REST") {
    for (const auto* config : {"rest-json-server.yaml", "rest-feathers.yaml"}) {
        INFO(std::string(config));
        const AppFolder app;
        use_config(app, config);
        const auto refused = app.import("alphas", "t.csv", "id\na\n", {"--atomic"});
        CHECK_EXIT(refused, 2, "--atomic");
        check_round_trip(app, "alphas");
    }
}

TEST_CASE("GraphQL") {
    const AppFolder app;
    use_config(app, "graphql-postgraphile.yaml");
    check_round_trip(app, "alphas");
}

TEST_CASE("GraphQL without an upsert") {
    const AppFolder app;
    std::string config;
    for (const auto& line :
         split_lines(read_file(source_dir() / "config/graphql-postgraphile.yaml"))) {
        config += line.find(" upsert:") == std::string::npos ? line + '\n' : "";
    }
    app.write("app.yaml", config);
    check_round_trip(app, "betas");
    CHECK_EXIT(app.import("betas", "t.csv", "id,tag\nk000,third\n"), 0, "no plugin upserts");
}

TEST_CASE("MongoDB") {
    const char* uri = std::getenv("SHEAF_TEST_MONGO_URI");
    REQUIRE(uri != nullptr);
    const AppFolder app;
    app.write(
        "app.yaml",
        fmt::format("plugins: [{{name: db, library: mongo, options: {{uri: {}, database: {}}}}}]",
                    sheaf::quote(uri), app.path().filename().string()));
    check_round_trip(app, "plain");
    const auto bad = table_of(rows_tagged("lost")) + "short\n";
    CHECK_EXIT(app.import("atomic", "t.csv", bad, {"--atomic"}), 1, "0 rows stored");
    CHECK(app.exported("atomic").empty());
    check_round_trip(app, "atomic", {"--atomic"});
}

}  // namespace
}  // namespace sheaf::test
