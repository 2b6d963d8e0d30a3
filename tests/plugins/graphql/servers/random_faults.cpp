// Random writes meet random faults, and every answer is compared with the server's database.
#include "live_api.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <random>
#include <set>

namespace sheaf::test::graphql {
namespace {

constexpr std::array fault_tables{"alphas", "betas", "tickets"};
using Database = std::map<std::string, Table>;

/// The codes that promise that a write did not land; see docs/host.md. This plugin gives `backend`
/// only for such a write too.
bool says_not_landed(const std::string& code) {
    static const std::set<std::string> codes{
        "bad_request", "not_found", "conflict",    "unauthorized", "unhandled",
        "unsupported", "too_large", "unavailable", "timeout",      "overloaded",
        "cancelled",   "closed",    "config",      "backend"};
    return codes.contains(code);
}

struct RandomWrite {
    enum class Kind : std::uint8_t { create, update, remove };

    Kind kind = Kind::create;
    std::string table;
    /// Empty if the server is to assign it.
    std::string key;
    /// Its n is that of no other write, except for twins: equal items without a key.
    std::string fields;
    bool is_valid = true;

    std::string code;
    std::string words;
    std::optional<Item> answer;
};

struct Totals {
    int writes = 0;
    int invalid = 0;
    int ok = 0;
    int not_landed = 0;
    int undecided = 0;
    std::map<std::string, int> codes;
    std::map<std::string, std::int64_t> faults;
};

template <class Count>
std::string listed(const std::map<std::string, Count>& counts) {
    std::string text;
    for (const auto& [name, count] : counts) {
        text += (text.empty() ? "" : ", ") + name + ' ' + std::to_string(count);
    }
    return text;
}

class WriteGenerator {
public:
    explicit WriteGenerator(unsigned seed) : random_(seed) {}

    /// No two of the writes have one key, so the database shows which of them have landed.
    std::vector<RandomWrite> next_tick(const Database& database, std::size_t most) {
        constexpr std::array<std::size_t, 8> sizes{1, 2, 3, 4, 6, 10, 20, 45};
        const auto size = std::min(most, sizes.at(below(sizes.size())));
        // Like writes in a row are what the routes for many items carry.
        const bool has_runs = below(2) == 0;
        unused_ = database;
        std::vector<RandomWrite> writes;
        std::size_t table = 0;
        std::size_t action = 0;
        while (writes.size() < size) {
            if (writes.empty() || !has_runs || below(8) == 0) {
                table = below(fault_tables.size());
                action = below(4);
            }
            const bool is_twin = !writes.empty() && writes.back().key.empty() && below(10) == 0;
            writes.push_back(is_twin ? writes.back() : next_write(fault_tables.at(table), action));
        }
        return writes;
    }

private:
    std::size_t below(std::size_t bound) { return random_() % bound; }

    RandomWrite next_write(const std::string& table, std::size_t action) {
        using enum RandomWrite::Kind;
        const bool is_ticket = table == "tickets";
        const auto n = std::to_string(++serial_);
        auto& stored = unused_.at(table);
        RandomWrite write;
        write.table = table;
        // Tickets get their keys from the server, and Graphene has no patch for them.
        if (action == 3 && !stored.empty()) {
            write.kind = remove;
        } else if (action == 2 && !stored.empty() && !is_ticket) {
            write.kind = update;
        }
        const bool has_key = write.kind != create || (action == 0 && !is_ticket);
        const bool has_wrong_key = has_key && !stored.empty() && below(25) == 0;
        if (has_key && (write.kind == create) == has_wrong_key) {
            const auto row = std::next(stored.begin(), std::ptrdiff_t(below(stored.size())));
            write.key = stored.extract(row).key();
        } else if (has_key) {
            write.key = std::to_string(1'000'000 + serial_);
        }
        const bool has_wrong_type = below(40) == 0;
        const bool lacks_title = is_ticket && below(25) == 0;
        write.fields = R"({"n":)" + (has_wrong_type ? quote('x' + n) : n) +
                       (is_ticket ? R"(,"title":)" : R"(,"tag":)") +
                       quote(lacks_title ? "" : 'w' + n) + '}';
        write.is_valid = write.kind == remove || !(has_wrong_key || has_wrong_type || lacks_title);
        return write;
    }

    std::mt19937 random_;
    int serial_ = 1000;
    Database unused_;
};

void send_tick(const Store& store, std::vector<RandomWrite>& writes) {
    using enum RandomWrite::Kind;
    std::vector<std::pair<RandomWrite*, Future<Item>>> stores;
    std::vector<std::pair<RandomWrite*, Future<void>>> removes;
    auto tick = store.tick();
    for (auto& write : writes) {
        const auto records = store.collection(write.table);
        if (write.kind == remove) {
            removes.emplace_back(&write, records.remove(write.key));
        } else if (write.kind == update) {
            stores.emplace_back(&write, records.update(write.key, write.fields));
        } else {
            const auto start = write.key.empty() ? "{" : R"({"id":)" + quote(write.key) + ',';
            stores.emplace_back(&write, records.create(start + write.fields.substr(1)));
        }
    }
    tick.end();
    const auto note = [](RandomWrite& write, const auto& future) {
        write.code = outcome(future);
        write.words = message(future);
    };
    for (const auto& [write, future] : removes) {
        note(*write, future);
    }
    for (const auto& [write, future] : stores) {
        note(*write, future);
        write->answer = write->code == "ok" ? std::optional(future.get()) : std::nullopt;
    }
}

/// Checks a write with a key, and applies it to `expected` if it has landed.
void check_keyed(const RandomWrite& write, const Table& stored, Table& expected) {
    const auto row = stored.find(write.key);
    if (write.kind == RandomWrite::Kind::remove) {
        const bool is_gone = row == stored.end();
        const bool has_landed = is_gone && expected.erase(write.key) == 1;
        CHECK_MESSAGE((write.code != "ok" || is_gone), "a false ok");
        CHECK_MESSAGE(!(has_landed && says_not_landed(write.code)), "a false \"did not land\"");
        return;
    }
    const bool has_landed = write.is_valid && row != stored.end() && row->second == write.fields;
    CHECK_MESSAGE((write.code != "ok" || has_landed), "a false ok");
    CHECK_MESSAGE(!(has_landed && says_not_landed(write.code)), "a false \"did not land\"");
    if (has_landed) {
        expected[write.key] = write.fields;
    }
}

/// The same for a create without a key, together with its twins.
void check_keyless(const RandomWrite& write, const std::vector<RandomWrite>& writes,
                   const Table& stored, Table& expected) {
    std::set<std::string> confirmed_keys;
    std::size_t confirmed = 0;
    std::size_t possible = 0;
    for (const auto& twin : writes) {
        if (twin.fields == write.fields) {
            possible += says_not_landed(twin.code) ? 0U : 1U;
            if (twin.answer) {
                ++confirmed;
                confirmed_keys.insert((*twin.answer)["id"].key_text().value());
            }
        }
    }
    std::size_t copies = 0;
    for (const auto& [key, fields] : stored) {
        if (fields == write.fields) {
            ++copies;
            expected[key] = fields;
        }
    }
    CHECK_MESSAGE(copies >= confirmed, "a false ok");
    CHECK_MESSAGE(confirmed_keys.size() == confirmed, "two creates were given one record");
    CHECK_MESSAGE(copies <= possible, "a duplicate, or a false \"did not land\"");
}

/// `expected` starts as the database before the tick.
void check_tick(const std::vector<RandomWrite>& writes, Database& expected, const Database& after) {
    for (const auto& write : writes) {
        INFO("in a tick of ", writes.size(), ", write of kind ", int(write.kind), " on ",
             write.table, " <", write.key, "> ", write.fields, ": ", write.code, ", ", write.words);
        const auto& stored = after.at(write.table);
        if (write.key.empty()) {
            check_keyless(write, writes, stored, expected.at(write.table));
        } else {
            check_keyed(write, stored, expected.at(write.table));
        }
        if (write.answer) {
            const auto row = stored.find((*write.answer)["id"].key_text().value());
            CHECK((row != stored.end() && row->second == write.fields));
            CHECK(fields_of(write.answer->json()) == write.fields);
        }
        if (write.is_valid) {
            CHECK_MESSAGE((write.code != "conflict" && write.code != "not_found"), "a false cause");
        }
    }
    CHECK_MESSAGE((expected == after), "a row has changed in a way that no write asked for");
}

void play_round(const std::string& server, const Edits& edits, unsigned seed, Totals& totals) {
    constexpr std::size_t writes_in_round = 250;
    const LiveApi api(server, edits);
    const auto read_database = [&api] {
        Database database;
        for (const auto* table : fault_tables) {
            database[table] = api.rows(table);
        }
        return database;
    };
    for (const auto* table : fault_tables) {
        api.seed(table, 25);
    }
    api.server.control("faults",
                       R"({"rollback":0.06,"after_commit":0.1,"lost_reply":0.05,"seed":)" +
                           std::to_string(seed) + '}');
    WriteGenerator generator(seed);
    auto database = read_database();
    for (auto left = writes_in_round; left > 0;) {
        auto writes = generator.next_tick(database, left);
        left -= writes.size();
        send_tick(api.store, writes);
        auto before = std::exchange(database, read_database());
        check_tick(writes, before, database);
        for (const auto& write : writes) {
            ++totals.writes;
            ++totals.codes[write.code];
            totals.invalid += write.is_valid ? 0 : 1;
            ++(write.code == "ok"            ? totals.ok
               : says_not_landed(write.code) ? totals.not_landed
                                             : totals.undecided);
        }
    }
    const auto drawn = api.server.control("fault-counts");
    for (const auto& [kind, count] : Json(drawn)) {
        totals.faults[kind.string()] += count.integer();
    }
}

TEST_CASE("under random faults, 10,000 writes get no false answer and leave no duplicate") {
    unsigned seed = 0;
    int writes = 0;
    for (const auto& server : faulty_servers) {
        Totals totals;
        for (const auto& setting : error_settings) {
            for (const bool sends_arrays : {false, true}) {
                Edits edits{add_option(setting)};
                if (sends_arrays) {
                    edits.push_back(add_option("limits: {max_documents: 5}"));
                }
                // Strawberry refuses arrays everywhere.
                if (sends_arrays && server != "strawberry") {
                    edits.push_back(use_endpoint(server == "apollo" ? "arrays" : "batch"));
                }
                ++seed;
                INFO(server, " <", setting, ">, arrays ", sends_arrays, ", seed ", seed);
                play_round(server, edits, seed, totals);
            }
        }
        MESSAGE(server, ": ", totals.writes, " writes, ", totals.invalid, " of them invalid; ",
                listed(totals.codes), "; faults: ", listed(totals.faults));
        INFO(server);
        for (const auto* kind :
             {"rollback", "after_commit_field", "after_commit_request", "lost_reply"}) {
            CHECK_MESSAGE(totals.faults[kind] > 0, std::string(kind), " was never drawn");
        }
        CHECK(totals.not_landed > 0);
        CHECK(totals.ok > totals.writes * 2 / 3);
        CHECK(totals.undecided < totals.writes / 5);
        writes += totals.writes;
    }
    CHECK(writes == 10'000);
}

}  // namespace
}  // namespace sheaf::test::graphql
