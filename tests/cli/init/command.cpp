// Which plugin is asked, what it is given, and where the config goes.
#include "cli/init/init_folder.hpp"
#include "core/config/reading.hpp"

namespace sheaf::test {
namespace {

constexpr std::string_view plain_answer = R"({"options": {"url": "mock"}})";

TEST_CASE("init replaces no file unasked, and leaves it as it was if it fails") {
    const InitFolder app;
    app.write("sheaf.yaml", "mine");
    CHECK_EXIT(app.describe(plain_answer), 2, "sheaf.yaml exists; replace it with --force");
    CHECK(!app.has("asked.txt"));
    CHECK_EXIT(app.describe("{}", {"mock", "--force"}), 2, R"(the key "url" is missing)");
    CHECK(app.read("sheaf.yaml") == "mine");

    CHECK_EXIT(app.describe(plain_answer, {"mock", "--force"}), 0, "sheaf check -c sheaf.yaml");
    CHECK(app.opened() == R"({"url":"mock"})");
    CHECK_EXIT(app.describe(plain_answer, {"mock", "-o", "new.yaml"}), 0, "wrote new.yaml");
    CHECK(app.read("new.yaml") == app.read("sheaf.yaml"));
    CHECK(app.describe(plain_answer, {"mock", "-o", "-"}).out == app.read("sheaf.yaml"));
    CHECK_EXIT(app.describe(plain_answer, {"mock", "-o", "no/a.yaml"}), 2, "no/a.yaml");
    for (const auto& file : std::filesystem::directory_iterator(app.path())) {
        CHECK(file.path().extension() != ".part");
    }
}

TEST_CASE("init needs exactly one plugin that claims the source") {
    const InitFolder app;
    const auto library = InitFolder::describing_plugin();
    const auto place = [&](const std::string& name) {
        return "plugins/sheaf_" + name + library.extension().string();
    };
    app.write("answer.json", plain_answer);
    app.write(place("broken"), "not a library");
    copy_file(library, app / place("first"));
    const Variable path("SHEAF_PLUGIN_PATH", (app / "plugins").string());

    CHECK_CONTAINS(app.run({"init", "mock", "-o", "-"}).out, "- library: first\n");
    app.write("notes.txt", "hello");
    const auto unclaimed = app.run({"init", "notes.txt"});
    CHECK_EXIT(unclaimed, 2, "cannot describe notes.txt: no plugin recognises it; asked first");
    CHECK_CONTAINS(unclaimed.err, R"(not asked: plugin "broken": cannot load)");

    copy_file(library, app / place("second"));
    CHECK_EXIT(app.run({"init", "mock"}), 2, "several plugins claim mock: first, second; pick one");
    CHECK_EXIT(app.run({"init", "mock", "--plugin", "secnd"}), 2, R"(did you mean "second"?)");
    const auto unable = std::filesystem::absolute(SHEAF_PROBE_PLUGIN).string();
    CHECK_EXIT(app.run({"init", "mock://x", "--plugin", unable}), 2, "cannot describe a backend");
    CHECK(!app.has("sheaf.yaml"));
    CHECK_EXIT(app.run({"init", "mock", "--plugin", "second"}), 0, "second maps 0 collections");
}

TEST_CASE("init gives the plugin the user's options, and merges them into the entry") {
    const InitFolder app;
    const auto* answer = R"({"options": {"url": "mock", "a": {"kept": 1, "on": false}},
        "comments": [{"suggestion": "/options/a", "text": "unsure"}]})";
    CHECK_EXIT(app.describe(answer, {"--option", "a.on=true", "--option", "wait=2s", "mock",
                                     "--option", "list=[x, 7]", "--option", "text=a,b=null"}),
               0);
    CHECK(app.read("asked.txt") ==
          lines({"mock", R"({"a":{"on":true},"wait":2000,"list":["x",7],"text":"a,b=null"})"}));
    CHECK(
        app.opened() ==
        R"({"url":"mock","wait":2000,"list":["x",7],"text":"a,b=null","a":{"kept":1,"on":true}})");

    const auto refused = [&](Words words) {
        words.insert(words.end(), {"mock", "-o", "other.yaml"});
        return app.describe(answer, std::move(words));
    };
    CHECK_EXIT(refused({"--option", "wait=soon"}), 2, "options.wait: expected a duration");
    CHECK_EXIT(refused({"--option", "a..b=1"}), 2, "--option takes NAME=VALUE");
    CHECK_EXIT(refused({"--option", "a=1", "--option", "a.b=2"}), 2, R"("a" is given twice)");
    CHECK_EXIT(refused({"--option", "a=${INIT_UNSET}"}), 2, "INIT_UNSET is not set");
    CHECK(!app.has("other.yaml"));
}

TEST_CASE("init writes paths that work from the config's folder") {
    const InitFolder app;
    const auto key = app.write("keys/a.pem", "");
    create_directories(app / "deep/er");
    const Variable folder("INIT_KEYS", "keys");
    const auto check_leads_to_key = [&](const std::string& config) {
        CHECK(std::filesystem::equivalent(Json(app.opened(config))["key_file"].string(), key));
    };
    for (const std::string given : {"keys/a.pem", "deep/../keys/a.pem", "${INIT_KEYS}/a.pem"}) {
        const Words words{"mock", "--force", "--option", "key_file=" + given, "-o"};
        const auto to = [&](const char* file) {
            auto all = words;
            all.emplace_back(file);
            return app.describe(plain_answer, all);
        };
        CHECK_EXIT(to("deep/er/a.yaml"), 0);
        CHECK_CONTAINS(app.read("deep/er/a.yaml"), "../../");
        check_leads_to_key("deep/er/a.yaml");
        app.write("deep/piped.yaml", to("-").out);
        check_leads_to_key("deep/piped.yaml");
    }
#ifndef _WIN32
    create_directory_symlink(app / "deep/er", app / "link");
    CHECK_EXIT(app.describe(R"({"options": {"url": "mock", "key_file": "keys/a.pem"}})",
                            {"mock", "-o", "link/b.yaml"}),
               0);
    check_leads_to_key("link/b.yaml");
#endif
}

TEST_CASE("init writes nothing from a faulty description") {
    const InitFolder app;
    CHECK_EXIT(app.describe("{"), 2, "its description is not a valid JSON object");
    CHECK_EXIT(app.describe("[]"), 2, "its description is not a valid JSON object");
    CHECK_EXIT(app.describe(R"({"options": 1})"), 2, "is not an object");
    CHECK_EXIT(app.describe(R"({"comments": [{"above": "/x", "text": "t"}]})"), 2, "to nothing");
    CHECK_EXIT(app.describe(R"({"options": {"url": "u"}, "collections": {"a": {"kind": "x"}}})"), 2,
               "the config would not load");
    CHECK(!app.has("sheaf.yaml"));
}

}  // namespace
}  // namespace sheaf::test
