// The demo that scripts/run shows.
#include "cli/fixture/app_folder.hpp"

#include <cstdlib>
#include <sstream>

namespace sheaf::test {
namespace {

struct Counts {
    int operations = 0;
    int calls = 0;
};

Counts row_of(const std::string& table, const std::string& start) {
    Counts counts;
    std::istringstream(table.substr(table.find(start) + start.size())) >> counts.operations >>
        counts.calls;
    return counts;
}

TEST_CASE("the demo stores iso-codes, counts its calls, and can be run twice") {
    const AppFolder app;
    setenv("SHEAF_DB", (app / "app.db").c_str(), 1);
    const Words command{SHEAF_DEMO, (source_dir() / "examples/demo/demo.yaml").string()};
    for (int run = 0; run < 2; ++run) {
        const auto demo = Process(command, app.path()).finish();
        CHECK_EXIT(demo, 0);
        CHECK_CONTAINS(demo.out, "Canillo is in Andorra");
        const auto subdivisions =
            std::stoi(app.sql(R"(SELECT count(*) FROM "sheaf:subdivisions:records")"));
        CHECK(subdivisions > 5000);
        CHECK(row_of(demo.out, "store     off").calls == subdivisions + 249);
        CHECK(row_of(demo.out, "store     on").operations == subdivisions + 249);
        CHECK(row_of(demo.out, "store     on").calls == 1);
        CHECK(row_of(demo.out, "look up   off").calls == subdivisions);
        CHECK(row_of(demo.out, "look up   on").operations == subdivisions);
        CHECK(row_of(demo.out, "look up   on").calls == 1);
    }
}

}  // namespace
}  // namespace sheaf::test
