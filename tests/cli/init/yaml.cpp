// The written YAML: how it looks, and that the reader gives back what the plugin said.
#include "cli/init/init_folder.hpp"

#include <algorithm>
#include <array>
#include <random>

namespace sheaf::test {
namespace {

void check_line_widths(const std::string& yaml) {
    for (const auto& line : split_lines(yaml)) {
        INFO(line);
        CHECK(line.size() <= 100);
    }
}

TEST_CASE("init writes compact YAML with comments and suggestions") {
    const InitFolder app;
    const auto exited = app.describe(R"({
        "options": {"url": "mock", "routes": {
            "users": {"find": {"field": "user", "by": ["id"]}, "limit": 1.5},
            "logs": {"sure": true, "guess": {"field": "log", "deeper": {"a": {"b": 1}}}}},
            "steps": [{"a": 1}, {"b": 2}]},
        "collections": {"users": {"key": "uid"}, "logs": {}},
        "comments": [{"inside": "", "text": "Two\nlines"},
                     {"above": "/options/url", "text": "Where"},
                     {"above": "/options/steps/1/b", "text": "Second"},
                     {"suggestion": "/options/routes/logs/guess", "text": "Why"},
                     {"inside": "/options/routes", "text": "x is not mapped"}]})");
    CHECK_EXIT(exited, 0, "maps 2 collections: users, logs\nread its comments: 1 note and 1 sugg");
    const auto yaml = app.read("sheaf.yaml");
    CHECK(
        yaml.starts_with("# Two\n# lines\nbatching: true\ncollections:\n  users: {key: "
                         "uid}\nplugins:\n  - library:"));
    CHECK(yaml.substr(yaml.find("    options:")) == R"(    options:
      # Where
      url: mock
      routes:
        users: {find: {field: user, by: [id]}, limit: 1.5}
        logs:
          sure: true
          # Why
          # guess:
          #   field: log
          #   deeper: {a: {b: 1}}
        # x is not mapped
      steps:
        - {a: 1}
        -
          # Second
          b: 2
)");
    CHECK(app.opened() ==
          R"({"url":"mock","routes":{"users":{"find":{"field":"user","by":["id"]},"limit":1.5},)"
          R"("logs":{"sure":true}},"steps":[{"a":1},{"b":2}]})");
}

TEST_CASE("any text stays text, as a name, as a value and as a comment") {
    const std::array<std::string, 44> pieces{"on",
                                             "null",
                                             "007",
                                             "~",
                                             "true",
                                             "No",
                                             "1e3",
                                             "0x1F",
                                             ".inf",
                                             "$",
                                             "${",
                                             "$${",
                                             "${HOME}",
                                             "}",
                                             "#",
                                             " #",
                                             ": ",
                                             ":",
                                             "- ",
                                             "---",
                                             "<<",
                                             "*a",
                                             "&a",
                                             "!",
                                             "?",
                                             "|",
                                             "%",
                                             "[",
                                             ",",
                                             " ",
                                             "  ",
                                             "\n",
                                             "\r",
                                             "\t",
                                             "\\",
                                             "\"",
                                             "'",
                                             std::string(1, '\0'),
                                             "\x7F",
                                             "\xC2\x85",
                                             "\xE2\x80\xA8",
                                             "\xE2\x80\x9C",
                                             "é😀",
                                             "some words"};
    std::vector<std::string> texts(pieces.begin(), pieces.end());
    texts.insert(texts.end(), {"", std::string(300, 'x'), std::string(300, ' ')});
    std::mt19937 random(1);  // NOLINT(*-msc*,*-random-generator-seed): a failure must repeat.
    while (texts.size() < 160) {
        auto& text = texts.emplace_back();
        for (auto count = random() % (texts.size() % 3 == 0 ? 90 : 6); count > 0; --count) {
            text += pieces.at(random() % pieces.size());
        }
    }

    std::string list;
    std::string maps;
    std::string comments;
    for (std::size_t at = 0; at < texts.size(); ++at) {
        const auto text = sheaf::quote(texts[at]);
        const std::string comma = at == 0 ? "" : ",";
        list += comma + text;
        maps.append(comma).append("{" + (text.size() < 30 ? text : R"("k")")).append(":" + text);
        maps += '}';
        if (at % 2 == 0) {
            comments += comma + R"({"inside":"/options/maps/)" + std::to_string(at);
            comments += R"(","text":)" + text + "}";
        }
    }
    std::string words = R"("first")";
    for (int count = 0; count < 60; ++count) {
        words += R"(,"on",7,"a b")";
    }
    const auto options = R"({"url":"mock","list":[)" + list + R"(],"maps":[)" + maps +
                         R"(],"words":[)" + words + R"(],"none":null,"empty":{}})";

    const InitFolder app;
    CHECK_EXIT(app.describe(R"({"options":)" + options + R"(,"comments":[)" + comments + "]}"), 0);
    CHECK(app.opened() == options);
    check_line_widths(app.read("sheaf.yaml"));
}

TEST_CASE("a map that holds only comments is still a map") {
    const InitFolder app;
    CHECK_EXIT(app.describe(R"({"options": {"url": "mock", "a": {"b": 1}, "c": [1]},
        "collections": {"x": {"key": "k"}},
        "comments": [{"suggestion": "/options/a/b", "text": "?"},
                     {"suggestion": "/options/c/0", "text": "?"},
                     {"suggestion": "/collections/x", "text": "?"}]})"),
               0, "maps 0 collections");
    CHECK(app.opened() == R"({"url":"mock","a":{},"c":[]})");
}

}  // namespace
}  // namespace sheaf::test
