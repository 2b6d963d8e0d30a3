// Search on real names, and the cost of large batches.
#include <plugins/sqlite/file.hpp>

#include <sheaf/structures.hpp>

#include <sqlite3.h>

#include <algorithm>
#include <atomic>
#include <random>

namespace sheaf::test {
namespace {

Store open_documents(Config config) {
    config.collections["documents"].kind = CollectionKind::documents;
    return Store::open(std::move(config));
}

std::vector<std::string> characters_of(const std::string& text) {
    std::vector<std::string> characters;
    for (const char byte : text) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80) {
            characters.emplace_back();
        }
        characters.back() += byte;
    }
    return characters;
}

/// Inserts, deletes, replaces or swaps, anywhere in the name.
std::string with_typo(const std::string& name, std::mt19937& random) {
    auto characters = characters_of(name);
    const auto at = random() % characters.size();
    const std::string letter(1, static_cast<char>('a' + random() % 26));
    switch (random() % 4) {
        case 0: characters[at] += letter; break;
        case 1: characters[at].clear(); break;
        case 2: characters[at] = letter; break;
        default: characters[at].swap(characters[at == 0 ? 1 : at - 1]);
    }
    std::string typed;
    for (const auto& character : characters) {
        typed += character;
    }
    return typed == name ? with_typo(name, random) : typed;
}

TEST_CASE_FIXTURE(SqliteFile, "a language's name with one typo is in the top five") {
    const auto store = open_documents(config());
    const auto documents = store.documents("documents");
    const auto text = read_file(SHEAF_LANGUAGE_NAMES);
    std::vector<std::pair<std::string, std::string>> long_names;
    auto batch = documents.batched();
    for (const auto& [unnamed, language] : Json(text)["639-3"]) {
        const auto code = language["alpha_3"].string();
        const auto name = language["name"].string();
        batch.index(R"({"id":)" + quote(code) + R"(,"name":)" + quote(name) + '}');
        if (characters_of(name).size() >= 5) {
            long_names.emplace_back(code, name);
        }
    }
    REQUIRE(batch.size() >= 7800);
    batch.commit().get();

    constexpr int sample = 500;
    std::mt19937 random(639);
    int found = 0;
    for (int i = 0; i < sample; ++i) {
        const auto& [code, name] = long_names[random() % long_names.size()];
        const auto hits = documents.search_fuzzy(with_typo(name, random), {5}).get();
        found += std::ranges::count(hits, code, &Hit::key) == 1 ? 1 : 0;
    }
    MESSAGE(found, " of ", sample, " are in the top five");
    CHECK(found >= sample * 95 / 100);
}

// Time is no measure on a busy machine, so this counts what SQLite does: the steps of its
// statements, those inside FTS5 too, on each connection that the plugin opens.
std::atomic<std::int64_t> sqlite_steps = 0;

int count_steps(sqlite3* connection, char** /*error*/, const sqlite3_api_routines* /*api*/) {
    const auto count = [](unsigned /*event*/, void* /*data*/, void* statement, void* /*time*/) {
        sqlite_steps += sqlite3_stmt_status(static_cast<sqlite3_stmt*>(statement),
                                            SQLITE_STMTSTATUS_VM_STEP, 1);
        return 0;
    };
    return sqlite3_trace_v2(connection, SQLITE_TRACE_PROFILE, count, nullptr);
}

double steps_to_replace(int count) {
    SqliteFile file;
    const auto store = open_documents(file.config());
    const auto documents = store.documents("documents");
    for (const auto* version : {"old", "new"}) {
        auto batch = documents.batched();
        for (int i = 0; i < count; ++i) {
            // Not in the order in which they were stored.
            const auto key = std::to_string(version[0] == 'o' ? i : i * 7919 % count);
            auto item = R"({"id":)" + key;
            item.append(R"(,"text":"common )").append(version).append(key).append("\"}");
            batch.index(item, std::array{1.0F, 2.0F});
        }
        sqlite_steps = 0;
        batch.commit({.timeout = std::chrono::minutes(5)}).get();
    }
    const auto steps = static_cast<double>(sqlite_steps);
    CHECK(documents.search("old7").get().empty());
    CHECK(documents.search("new7").get().at(0).key == "7");
    return steps;
}

TEST_CASE("replacing 40,000 documents is about twice the work of 20,000") {
    sqlite3_auto_extension(reinterpret_cast<void (*)()>(&count_steps));
    const auto half = steps_to_replace(20'000);
    const auto ratio = steps_to_replace(40'000) / half;
    sqlite3_reset_auto_extension();
    MESSAGE("the ratio is ", ratio);
    CHECK(ratio > 1.8);
    CHECK(ratio < 2.3);
}

}  // namespace
}  // namespace sheaf::test
