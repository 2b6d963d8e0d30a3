// What all commands share, and `sheaf check`.
#include "cli/fixture/app_folder.hpp"

#include <sheaf/store.hpp>

namespace sheaf::test {
namespace {

Exited bare(Words words) {
    words.insert(words.begin(), SHEAF_PROGRAM);
    return Process(words, binary_dir()).finish();
}

TEST_CASE("--version and --help print to standard output and succeed") {
    CHECK(bare({"--version"}).out == "sheaf " + std::string(version()) + "\n");
    const auto help = bare({"--help"});
    CHECK_EXIT(help, 0);
    for (const std::string name :
         {"run", "check", "bulk", "resume", "import", "export", "search"}) {
        CHECK_CONTAINS(help.out, "\n  " + name + " ");
        const auto own = bare({name, "--help"});
        CHECK_EXIT(own, 0);
        CHECK_CONTAINS(own.out, "Usage: sheaf " + name);
    }
}

TEST_CASE("wrong usage exits with 2 and says what is wrong") {
    const AppFolder app;
    CHECK_EXIT(bare({}), 2, "Usage: sheaf");
    CHECK_EXIT(bare({"improt"}), 2, R"(did you mean "import"?)");
    CHECK_EXIT(bare({"run"}), 2, "--config is required");
    CHECK_EXIT(app.sheaf({"run", "--fast"}), 2, "--fast");
    CHECK_EXIT(app.sheaf({"export", "todos", "--format", "cvs"}), 2, R"(did you mean "csv"?)");
    CHECK_EXIT(app.sheaf({"search", "articles", "x", "--limit", "-1"}), 2, "whole number");
    CHECK_EXIT(app.sheaf({"run", "--encoding", "klingon"}), 2, "unknown encoding");
}

TEST_CASE("an input that cannot be read exits with 2") {
    const AppFolder app;
    CHECK_EXIT(app.sheaf({"run", "absent.jsonl"}), 2, "cannot read absent.jsonl");
    CHECK_EXIT(app.sheaf({"bulk", "absent.json"}), 2, "cannot read absent.json");
    CHECK_EXIT(app.sheaf({"import", "todos", "."}), 2, "it is a folder");
}

TEST_CASE("a bad config, or a plugin that does not load, exits with 2") {
    CHECK_EXIT(bare({"check", "-c", "absent.yaml"}), 2, "absent.yaml");
    const AppFolder app("\nbacthing: true");
    CHECK_EXIT(app.sheaf({"check"}), 2, "app.yaml:2");
    CHECK_EXIT(app.sheaf({"run"}), 2, "batching");
    app.write("app.yaml", "plugins: [{name: db, library: oracle}]");
    CHECK_EXIT(app.sheaf({"check"}), 2, "sheaf_oracle");
}

TEST_CASE("check prints which hooks serve which collection") {
    const auto checked = AppFolder().sheaf({"check"});
    CHECK_EXIT(checked, 0, "2 plugins loaded");
    CHECK_CONTAINS(checked.out, "batching: on\ncache: off\n");
    CHECK_CONTAINS(checked.out, "effect hooks: notify\n  effect actions: echo\n");
    CHECK_CONTAINS(checked.out, "collection airports: records, key iata\n");
    CHECK_CONTAINS(checked.out, "collection queue: list\n  read, write: db.structure\n");
    const auto offline = checked.out.find("collection offline");
    CHECK(checked.out.find("probe.batch") > offline);
    CHECK_CONTAINS(checked.out.substr(offline), "delete: probe.batch, then db.");
}

TEST_CASE("a config reads the same with a byte-order mark, CRLF or UTF-16") {
    const AppFolder app;
    const auto expected = app.sheaf({"check"}).out;
    std::u16string wide;
    std::string marked = "\xEF\xBB\xBF";
    for (const auto& line : split_lines(app.read("app.yaml"))) {
        marked += line + "\r\n";
        wide += std::u16string(line.begin(), line.end()) + u"\r\n";
    }
    for (const auto& bytes : {marked, as_utf16(wide)}) {
        app.write("app.yaml", bytes);
        CHECK(app.sheaf({"check"}).out == expected);
    }
}

}  // namespace
}  // namespace sheaf::test
