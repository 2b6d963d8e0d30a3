// The docs against the program's help. tests/docs runs their examples.
#include "cli/fixture/app_folder.hpp"

namespace sheaf::test {
namespace {

TEST_CASE("the docs name every option") {
    const auto docs =
        read_file(source_dir() / "docs/cli.md") + read_file(source_dir() / "docs/import-export.md");
    for (const auto* name :
         {"init", "run", "check", "bulk", "resume", "import", "export", "search"}) {
        const auto help = AppFolder().sheaf({name, "--help"}).out;
        CHECK_CONTAINS(help, std::string_view(name) == "init" ? "--output" : "--config");
        for (auto at = help.find("--"); at != std::string::npos; at = help.find("--", at + 2)) {
            const auto end = help.find_first_not_of("-abcdefghijklmnopqrstuvwxyz5", at);
            INFO(help.substr(at, end - at));
            CHECK(docs.find(help.substr(at, end - at)) != std::string::npos);
        }
    }
}

}  // namespace
}  // namespace sheaf::test
