// sheaf search, on documents that the other commands wrote.
#include "cli/rig/site.hpp"

namespace sheaf::test {
namespace {

std::string hits(const Site& site, Words words) {
    words.insert(words.begin(), {"search", "articles"});
    const auto searched = site.sheaf(words);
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
        const Site site;
        CHECK_EXIT(site.import("articles", "a.csv",
                               "id,text\na,a long report on wheat and on the weather\n"
                               "b,wheat harvest\nc,Z\xC3\xBCrich\nx,oats\ny,rye\nz,rice\n",
                               flags),
                   0);
        site.sheaf({"run"}, R"({"op":"create","collection":"articles",)"
                            R"("item":{"id":"d","tags":[{"name":"barley"}]}})");

        CHECK(hits(site, {"wheat harvest"}) == "ba");
        CHECK(hits(site, {"wheat harvest", "--limit", "1"}) == "b");
        CHECK(hits(site, {"zurich"}) == "c");
        CHECK(hits(site, {"barley"}) == "d");
        CHECK(hits(site, {"harvset"}).empty());
        CHECK(hits(site, {"harvset", "--fuzzy", "--limit", "1"}) == "b");
        CHECK(hits(site, {"wheat NOT harvest"}) == "ba");
        CHECK(hits(site, {"wheat NOT harvest", "--fts5"}) == "a");

        site.import("articles", "b.csv", "id,text\nb,millet\n", flags);
        CHECK(hits(site, {"harvest"}).empty());
    }
}

TEST_CASE("search says what it cannot do") {
    const Site site;
    CHECK_EXIT(site.sheaf({"search", "todos", "x"}), 2, "kind: documents");
    site.import("articles", "a.csv", "id,text\na,b\n");
    CHECK_EXIT(site.sheaf({"search", "articles", "\"open", "--fts5"}), 1, "bad_request");
}

}  // namespace
}  // namespace sheaf::test
