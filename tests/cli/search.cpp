// sheaf search, on documents that the other commands wrote.
#include "cli/fixture/app_folder.hpp"

namespace sheaf::test {
namespace {

std::string hits(const AppFolder& app, Words words) {
    words.insert(words.begin(), {"search", "articles"});
    const auto searched = app.sheaf(words);
    CHECK_EXIT(searched, 0);
    std::string keys;
    for (const auto& line : split_lines(searched.out)) {
        CHECK(Json(line)["score"].type() == Json::Type::number);
        CHECK(Json(line)["key"].text() == Json(line).at_path("item.id").text());
        keys += Json(line)["key"].string();
    }
    return keys;
}

TEST_CASE("search finds what import and run stored, best first") {
    for (const auto& flags : {Words{}, Words{"--atomic"}}) {
        const AppFolder app;
        CHECK_EXIT(app.import("articles", "a.csv",
                              "id,text\na,a long report on wheat and on the weather\n"
                              "b,wheat harvest\nc,Z\xC3\xBCrich\nx,oats\ny,rye\nz,rice\n",
                              flags),
                   0);
        app.sheaf({"run"}, R"({"op":"create","collection":"articles",)"
                           R"("item":{"id":"d","tags":[{"name":"barley"}]}})");

        CHECK(hits(app, {"wheat harvest"}) == "ba");
        CHECK(hits(app, {"wheat harvest", "--limit", "1"}) == "b");
        CHECK(hits(app, {"zurich"}) == "c");
        CHECK(hits(app, {"barley"}) == "d");
        CHECK(hits(app, {"harvset"}).empty());
        CHECK(hits(app, {"harvset", "--fuzzy", "--limit", "1"}) == "b");
        CHECK(hits(app, {"wheat NOT harvest"}) == "ba");
        CHECK(hits(app, {"wheat NOT harvest", "--fts5"}) == "a");

        app.import("articles", "b.csv", "id,text\nb,millet\n", flags);
        CHECK(hits(app, {"harvest"}).empty());
    }
}

TEST_CASE("search says what it cannot do") {
    const AppFolder app;
    CHECK_EXIT(app.sheaf({"search", "todos", "x"}), 2, "kind: documents");
    app.import("articles", "a.csv", "id,text\na,b\n");
    CHECK_EXIT(app.sheaf({"search", "articles", "\"open", "--fts5"}), 1, "bad_request");
}

}  // namespace
}  // namespace sheaf::test
