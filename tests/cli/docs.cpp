// The console sessions in the docs, played against the real program.
#include "cli/fixture/app_folder.hpp"

#include <sstream>

namespace sheaf::test {
namespace {

/// `cat` shows a file, which is written; `sheaf` shows what that prints, which is compared.
void play_step(const AppFolder& app, const std::string& command, const std::string& shown) {
    INFO(command);
    Words words;
    std::istringstream stream(command);
    for (std::string word; stream >> word;) {
        words.push_back(word);
    }
    if (words.at(0) == "cat") {
        app.write(words.at(1), shown);
        return;
    }
    REQUIRE(words.at(0) == "sheaf");
    words.front() = SHEAF_PROGRAM;
    const auto exited = Process(words, app.path()).finish();
    CHECK(exited.out + exited.err == shown);
}

TEST_CASE("the docs show what the program prints") {
    for (const auto* page : {"docs/cli.md", "docs/import-export.md"}) {
        const AppFolder app;
        app.write("app.yaml",
                  "batching: true\nplugins: [{name: db, library: sqlite, options: {path: a.db}}]");
        int steps = 0;
        std::string command;
        std::string shown;
        for (const auto& line : split_lines(read_file(source_dir() / page))) {
            if (!line.starts_with("$ ") && line != "```") {
                shown += line + '\n';
                continue;
            }
            if (!command.empty()) {
                play_step(app, command, shown);
                ++steps;
            }
            command = line == "```" ? "" : line.substr(2);
            shown.clear();
        }
        CHECK(steps >= 3);
    }
}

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
