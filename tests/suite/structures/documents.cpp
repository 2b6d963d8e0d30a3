// Documents and their searches, on every backend. One without search must say so.
#include "fixture.hpp"

#include <bit>
#include <cmath>
#include <limits>
#include <utility>

namespace sheaf::test::structures {
namespace {

using namespace std::string_literals;

struct Library : Structures {
    void add(std::initializer_list<std::pair<const char*, const char*>> texts) const {
        auto batch = documents.batched();
        for (const auto& [key, text] : texts) {
            batch.index(document(key, text));
        }
        batch.commit().get();
    }

    /// Checks the keys that a search finds, in order.
    void expect(const Future<std::vector<Hit>>& hits, const std::string& keys) const {
        if (backend->abilities().search) {
            CHECK(shown(hits) == keys);
        } else {
            CHECK(outcome(hits) == "unsupported");
        }
    }
    void finds(const std::string& text, const std::string& keys) const {
        CAPTURE(text);
        expect(documents.search(text), keys);
    }
    void finds_by_syntax(const std::string& text, const std::string& keys) const {
        CAPTURE(text);
        expect(documents.search(text, {.syntax = Syntax::fts5}), keys);
    }
    void finds_roughly(const std::string& text, const std::string& keys) const {
        CAPTURE(text);
        expect(documents.search_fuzzy(text), keys);
    }
};

TEST_CASE_FIXTURE(Library, "structures: documents are indexed, read, streamed and dropped") {
    add({{"b", "two"}, {"a", "one"}});
    documents.index(R"({"id":7})").get();
    CHECK(documents.size().get() == 3);
    CHECK(text(documents.get("a").get()) == document("a", "one"));
    CHECK(documents.drop("b").get());
    CHECK(contents(documents) == R"({"id":7} )" + document("a", "one"));
}

TEST_CASE_FIXTURE(Library, "structures: documents are streamed with their vectors, bit for bit") {
    CHECK(documents.entries().next_page().get().empty());
    using Limits = std::numeric_limits<float>;
    const Vector odd{-0.0F, Limits::denorm_min(), Limits::max()};
    documents.index(document("d", "last"), Vector{1, 2, 3}).get();
    documents.index(document("b", "loses it"), Vector{4, 5, 6}).get();
    documents.index(document("b", "none")).get();
    documents.index(document("c", "never")).get();
    documents.index(document("a", "odd"), odd).get();

    std::string seen;
    for (const auto& entry : documents.entries(3)) {
        CHECK(documents.get(entry.key).get() == entry.item);
        seen += entry.key + ':';
        for (const float component : entry.vector) {
            seen += std::to_string(std::bit_cast<std::uint32_t>(component)) + ' ';
        }
    }
    CHECK(seen == "a:2147483648 1 2139095039 b:c:d:1065353216 1073741824 1077936128 ");
}

TEST_CASE_FIXTURE(Library, "structures: a document without a key gets one, alone or in a batch") {
    documents.index(R"({"text":"alone"})").get();
    documents.batched([](DocumentsBatch& batch) { batch.index(R"({"text":"batched"})"); }).get();
    auto stream = documents.items();
    std::vector<std::string> texts;
    for (const auto& item : stream) {
        texts.push_back(item["text"].string());
        CHECK(documents.get(item["id"].string()).get() == item);
    }
    CHECK(texts == std::vector<std::string>{"alone", "batched"});
}

TEST_CASE_FIXTURE(Library, "structures: text search ranks by BM25") {
    add({{"long", "a fox among very many other words that say nothing much at all"},
         {"short", "a fox"},
         {"twice", "fox fox"},
         {"rare", "a wombat"},
         {"x", "nothing"},
         {"y", "nothing"},
         {"z", "nothing"}});
    finds("fox", "twice short long");
    finds("fox wombat", "rare twice short long");
    finds("badger", "");
    expect(documents.search("fox", {.limit = 1}), "twice");
    expect(documents.search("fox", {.limit = 0}), "");
    if (backend->abilities().search) {
        const auto hits = documents.search("fox").get();
        CHECK(hits.at(0).item.text() == document("twice", "fox fox"));
        CHECK(hits.at(0).score > hits.at(1).score);
        CHECK(hits.at(2).score > 0);
    }
}

TEST_CASE_FIXTURE(Library, "structures: every string is indexed, at any depth, and no name") {
    documents.index(R"({"id":"key1","a":{"b":[1,{"c" : "deep"}],"d":"say \"caf\u00e9\":\nnow"}})")
        .get();
    for (const auto* word : {"key1", "deep", "cafe", "now"}) {
        finds(word, "key1");
    }
    finds("id a b c d", "");
    finds_by_syntax(R"("deep say")", "");
}

TEST_CASE_FIXTURE(Library, "structures: search ignores case, accents and forms of one letter") {
    add({{"fr", "Crème Brûlée"},
         {"de", "Straße"},
         {"pl", "Łódź"},
         {"vi", "Tiếng Việt"},
         {"tr", "İstanbul"},
         {"el", "Οδυσσεύς"},
         {"ru", "Ёлка мой"},
         {"ar", "كِتَاب"},
         {"he", "שָׁלוֹם"},
         {"hi", "हिन्दी भाषा"},
         {"wide", "ＳＱＬ ﬁsh Acme™"}});
    finds("CREME", "fr");
    finds("brule\u0301e", "fr");
    finds("strasse", "de");
    finds("lodz", "pl");
    finds("viet", "vi");
    finds("istanbul", "tr");
    finds("ΟΔΥΣΣΕΥΣ", "el");
    finds("елка", "ru");
    finds("мои", "");
    finds("كتاب", "ar");
    finds("שלום", "he");
    finds("भाषा", "hi");
    finds("भेष", "");
    finds("sql", "wide");
    finds("fish", "wide");
    finds("acme", "wide");
}

TEST_CASE_FIXTURE(Library, "structures: words are found in scripts that have no spaces") {
    add({{"tokyo", "東京の天気は晴れです"},
         {"kyoto", "京都でラーメンを食べた"},
         {"zh", "我喜欢用Python编程🐍"},
         {"ko", "서울에서 만나요"},
         {"th", "ฉันชอบกินข้าว"}});
    finds("東京", "tokyo");
    finds("京都", "kyoto");
    finds("晴", "tokyo");
    finds("ﾗｰﾒﾝ", "kyoto");
    finds("明日の東京の天気", "tokyo");
    finds("天 都", "tokyo kyoto");
    finds("编程", "zh");
    finds("python", "zh");
    finds("🐍", "zh");
    finds("서울", "ko");
    finds("ข้าว", "th");
    finds_by_syntax("東京 AND 天気", "tokyo");
    finds_roughly("東京の夫気", "tokyo kyoto");
}

TEST_CASE_FIXTURE(Library, "structures: search text is plain unless syntax is asked for") {
    add({{"p", "cats and dogs"}, {"q", "dogs chase small cats"}, {"r", "catsup"}});
    for (const auto& words : {"\"cats"s, "cats*"s, "NOT cats"s, "title:cats"s, "(cats"s, "-cats^"s,
                              "cats'; --"s, "x\0cats"s}) {
        finds(words, "p q");
    }
    finds("", "");
    finds("?!", "");

    finds_by_syntax("CÁTS NOT chase", "p");
    finds_by_syntax(R"("small cats" OR catsup)", "r q");
    finds_by_syntax("catsu*", "r");
    finds_by_syntax("NEAR(cats dogs, 1)", "p");
    finds_by_syntax(" ", "");
    for (const auto* broken : {"\"cats", "cats AND", "(cats", "title:cats"}) {
        CHECK(outcome(documents.search(broken, {.syntax = Syntax::fts5})) ==
              (backend->abilities().search ? "bad_request" : "unsupported"));
    }
}

TEST_CASE_FIXTURE(Library, "structures: fuzzy search forgives a typo of any kind") {
    add({{"1", "Portuguese"},
         {"2", "Old Norse"},
         {"3", "a long text that mentions the Netherlands only in passing"},
         {"4", "Українська"}});
    for (const auto* typo :
         {"portugese", "Portuguesse", "Protuguese", "xortuguese", "Portu guese"}) {
        finds_roughly(typo, "1");
    }
    finds_roughly("OldNorse", "2");
    finds_roughly("netherlnads", "3");
    finds_roughly("украинська", "4");
    finds_roughly("zzzzzz", "");
    finds_roughly("", "");
    if (backend->abilities().search) {
        CHECK(documents.search_fuzzy("old norse").get().at(0).score == 1);
        CHECK(documents.search_fuzzy("old nurse").get().at(0).score < 1);
    }
}

TEST_CASE_FIXTURE(Library, "structures: vector search ranks by each metric") {
    documents.index(document("aligned", ""), Vector{0.5, 0}).get();
    documents.index(document("large", ""), Vector{30, 40}).get();
    documents.index(document("near", ""), Vector{2, 1}).get();
    documents.index(document("zero", ""), Vector{0, 0}).get();
    documents.index(document("none", "")).get();
    const Vector query{2, 0};
    expect(documents.search_vector(query), "aligned near large zero");
    expect(documents.search_vector(query, {.metric = Metric::dot}), "large near aligned zero");
    expect(documents.search_vector(query, {2, Metric::l2}), "near aligned");
    if (backend->abilities().search) {
        CHECK(documents.search_vector(query).get().at(2).score == doctest::Approx(0.6));
        CHECK(documents.search_vector(query, {1, Metric::dot}).get().at(0).score == 60);
        CHECK(documents.search_vector(query, {2, Metric::l2}).get().at(1).score == 1.5);
    }
}

TEST_CASE_FIXTURE(Library, "structures: indexing a key again, or dropping it, leaves no trace") {
    documents.index(document("a", "walrus"), Vector{1, 0}).get();
    documents.index(document("b", "penguin"), Vector{1, 1}).get();
    expect(documents.search_vector(Vector{1, 0}), "a b");

    documents.index(document("a", "albatross"), Vector{0, 1}).get();
    finds("walrus", "");
    finds_roughly("walrux", "");
    finds_roughly("albatros", "a");
    expect(documents.search_vector(Vector{1, 0}), "b a");

    documents.index(document("a", "albatross")).get();
    documents.drop("b").get();
    documents.index(document("c", "seal")).get();
    finds("penguin", "");
    finds_roughly("pengvin", "");
    expect(documents.search_vector(Vector{1, 0}), "");
}

TEST_CASE_FIXTURE(Library, "structures: a vector that is not finite is refused by name") {
    const auto nan = message(documents.index(document("doc-7", ""), Vector{1, std::nanf("")}));
    CHECK_CONTAINS(nan, "doc-7");
    CHECK_CONTAINS(nan, "NaN at index 1");
    const Vector infinite{std::numeric_limits<float>::infinity()};
    auto batch = documents.batched();
    CHECK_CONTAINS(thrown([&] { batch.index(document("doc-8", ""), infinite); }), "doc-8");
    CHECK(outcome(documents.search_vector(infinite)) == "bad_request");
    CHECK(outcome(documents.search_vector({})) == "bad_request");
    CHECK(documents.size().get() == 0);
}

TEST_CASE_FIXTURE(Library,
                  "structures: a search in a tick sees the writes before it, and no others") {
    auto tick = store.tick();
    documents.index(document("a", "walrus"), Vector{1, 0});
    const auto by_text = documents.search("walrus");
    const auto by_vector = documents.search_vector(Vector{0, 1});
    documents.index(document("b", "walrus"), Vector{0, 1});
    documents.drop("a");
    const auto at_last = documents.search_vector(Vector{1, 0});
    tick.end();
    expect(by_text, "a");
    expect(by_vector, "a");
    expect(at_last, "b");
    finds("walrus", "b");
}

TEST_CASE_FIXTURE(Library,
                  "structures: documents are records, and a record's strings are indexed") {
    const auto records = store.collection("documents");
    documents.index(document("a", "walrus"), Vector{1, 0}).get();
    CHECK(text(records.find_first("a").get()) == document("a", "walrus"));

    records.create(document("b", "penguin")).get();
    records.update("a", R"({"text":"albatross"})").get();
    CHECK(documents.size().get() == 2);
    CHECK(documents.get("a").get().value()["text"].string() == "albatross");
    finds("penguin", "b");
    finds("walrus", "");
    finds_roughly("albatros", "a");
    expect(documents.search_vector(Vector{1, 0}), "a");

    records.upsert(document("a", "seal")).get();
    records.remove("b").get();
    finds("seal penguin albatross", "a");
    expect(documents.search_vector(Vector{1, 0}), "");
}

TEST_CASE("structures: a write to documents drops the record from the cache") {
    const auto backend = new_backend();
    auto config = config_for(backend->plugin());
    config.cache.emplace();
    const auto store = Store::open(std::move(config));
    const auto documents = store.documents("documents");
    const auto cached = [&] { return text(store.collection("documents").find_first("a").get()); };

    CHECK(cached() == "nothing");
    documents.index(document("a", "one")).get();
    CHECK(cached() == document("a", "one"));
    documents.batched([](auto& batch) { batch.index(document("a", "two")); }).get();
    CHECK(cached() == document("a", "two"));
    CHECK(documents.drop("a").get());
    CHECK(cached() == "nothing");
}

}  // namespace
}  // namespace sheaf::test::structures
