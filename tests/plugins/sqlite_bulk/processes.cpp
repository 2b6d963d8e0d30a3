// Real processes on one database: racing each other, and killed.
//
// SHEAF_CRASH_KILLS sets how many are killed, and SHEAF_CRASH_SEED when.
#include <suite/backend.hpp>
#include <support/checks.hpp>
#include <support/files.hpp>
#include <support/process/process.hpp>

#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>

#include <csignal>
#include <cstdlib>
#include <list>
#include <map>
#include <random>
#include <set>
#include <sstream>
#include <thread>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;

/// A running bulk_worker. It is killed if the test ends first.
class Worker {
public:
    /// Returns when it has opened its store.
    Worker(const std::string& job, const Backend& backend)
        : process_({SHEAF_BULK_WORKER, job, backend.plugin().library, backend.plugin().options,
                    folder_.write("journal", "").string()},
                   ".", Stderr::inherited) {
        while (lines("ready").empty()) {
            REQUIRE(process_.running());
            std::this_thread::sleep_for(1ms);
        }
    }

    void start() { process_.close_input(); }
    /// Waits, and tells whether it ended well.
    bool succeeds() { return process_.finish().status == 0; }
    /// Tells whether it was still running.
    bool kill() {
        process_.send_signal(SIGKILL);
        return process_.finish().status == -SIGKILL;
    }

    /// What follows that word, in each whole line of its journal that starts with it.
    [[nodiscard]] std::vector<std::string> lines(const std::string& word) const {
        std::vector<std::string> found;
        std::istringstream journal(read_file(folder_ / "journal"));
        for (std::string line; std::getline(journal, line) && !journal.eof();) {
            if (line.starts_with(word)) {
                found.push_back(line.substr(std::min(line.size(), word.size() + 1)));
            }
        }
        return found;
    }

private:
    Scratch folder_;
    Process process_;
};

/// Runs that many workers at once, to their end.
std::list<Worker> race(int count, const std::string& job, const Backend& backend) {
    std::list<Worker> workers;
    for (int i = 0; i < count; ++i) {
        workers.emplace_back(job, backend);
    }
    for (auto& worker : workers) {
        worker.start();
    }
    for (auto& worker : workers) {
        CHECK(worker.succeeds());
    }
    return workers;
}

Config config_of(const Backend& backend) {
    Config config;
    config.plugins.push_back(backend.plugin());
    return config;
}

unsigned from_environment(const char* name, unsigned otherwise) {
    const char* value = std::getenv(name);
    return value != nullptr ? static_cast<unsigned>(std::stoul(value)) : otherwise;
}

TEST_CASE("four processes that take numbers at once never share one") {
    const auto backend = new_backend();
    std::set<std::string> numbers;
    for (const auto& worker : race(4, "numbers", *backend)) {
        const auto taken = worker.lines("number");
        CHECK(taken.size() == 2 * 5'029);
        numbers.insert(taken.begin(), taken.end());
    }
    CHECK(numbers.size() == 4 * 2 * 5'029);
    const auto store = Store::open(config_of(*backend));
    CHECK(store.collection("invoices").find_many(Query()).get().size() == 4 * 5'029);
}

TEST_CASE("processes that resume at once share the effects, and run none twice") {
    constexpr std::size_t count = 400;
    const auto backend = new_backend();
    auto config = config_of(*backend);
    config.on(Hook::effect_hook, "notify",
              [](plugin::Call& call) { call.fail(ErrorCode::unavailable, "not now"); });
    const auto store = Store::open(config);
    auto bulk = store.bulk();
    for (std::size_t i = 0; i < count; ++i) {
        bulk.add_hook("notify", quote(std::to_string(i)));
    }
    REQUIRE(bulk.execute({.durable = true}).get().committed);

    std::multiset<std::string> runs;
    for (const auto& worker : race(3, "resume", *backend)) {
        const auto ran = worker.lines("ran");
        MESSAGE("a process ran ", ran.size(), " effects");
        runs.insert(ran.begin(), ran.end());
    }
    CHECK(runs.size() == count);
    CHECK(std::set(runs.begin(), runs.end()).size() == count);
    CHECK(store.effects().list().get().empty());
}

TEST_CASE("an effect that kills its process is parked after its attempts, and no other is") {
    const auto backend = new_backend();
    std::string runs;
    for (const auto* job : {"poison", "resume thrice", "resume thrice", "resume thrice"}) {
        Worker worker(job, *backend);
        worker.start();
        runs += worker.succeeds() ? "" : "killed";
        for (const auto& line : worker.lines("ran")) {
            runs += " " + line.substr(0, line.find(' '));
        }
        runs += ";";
    }
    CHECK(runs == "killed poison;killed poison;killed poison; harmless;");
    const auto stored = Store::open(config_of(*backend)).effects().list().get();
    REQUIRE(stored.size() == 1);
    CHECK(stored[0].parked);
    CHECK(stored[0].attempts == 3);
    CHECK_CONTAINS(stored[0].last_error, "its process died");
}

/// The orders in the database. Checks that each is there whole, and nothing of any other.
std::set<std::int64_t> whole_orders(const Store& store) {
    std::map<std::int64_t, std::string> parts;
    for (const std::string name : {"orders", "lines", "invoices"}) {
        for (const auto& item : store.collection(name).find_many(Query()).get()) {
            parts[item["order"].integer()] += name.front();
        }
    }
    std::set<std::int64_t> orders;
    for (const auto& [order, found] : parts) {
        CHECK(found == "o" + std::string(20, 'l') + "i");
        orders.insert(order);
    }
    const auto totals = store.collection("totals").find_first("all").get();
    CHECK(totals.value()["orders"].integer() == std::ssize(orders));
    return orders;
}

/// The id of each effect that has run, by its order and its position.
class Runs {
public:
    void add(const Worker& worker, const std::set<std::int64_t>& committed) {
        for (const auto& line : worker.lines("ran")) {
            std::istringstream words(line);
            std::pair<std::int64_t, int> effect;
            std::string id;
            words >> effect.first >> effect.second >> id;
            CHECK_MESSAGE(committed.contains(effect.first), "an effect of an absent bulk ran");
            CHECK(ids_.try_emplace(effect, id).first->second == id);
        }
    }
    [[nodiscard]] std::size_t size() const { return ids_.size(); }

private:
    std::map<std::pair<std::int64_t, int>, std::string> ids_;
};

TEST_CASE("after SIGKILL a bulk is whole or absent, and resume runs each committed effect") {
    const auto kills = from_environment("SHEAF_CRASH_KILLS", 25);
    const auto seed = from_environment("SHEAF_CRASH_SEED", 1);
    std::mt19937 random(seed);
    unsigned left_effects = 0;
    std::size_t all_orders = 0;
    for (unsigned kill = 0; kill < kills; ++kill) {
        INFO("kill ", kill, " of seed ", seed);
        const auto backend = new_backend();
        Worker victim("orders", *backend);
        // Progress first, then time: so a slow machine is not always caught before its first bulk.
        const auto head_start = random() % 4;
        for (int i = 0; i < 30'000 && victim.lines("acknowledged").size() < head_start; ++i) {
            std::this_thread::sleep_for(1ms);
        }
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 20'000));
        REQUIRE(victim.kill());

        const auto store = Store::open(config_of(*backend));
        const auto orders = whole_orders(store);
        for (const auto& order : victim.lines("acknowledged")) {
            CHECK_MESSAGE(orders.contains(std::stoll(order)), "an acknowledged bulk is lost");
        }
        Runs runs;
        runs.add(victim, orders);
        left_effects += runs.size() < 3 * orders.size() ? 1U : 0U;
        all_orders += orders.size();

        runs.add(race(1, "resume", *backend).front(), orders);
        CHECK(runs.size() == 3 * orders.size());
        CHECK(store.effects().list().get().empty());
    }
    MESSAGE(kills, " kills after ", all_orders, " orders; ", left_effects, " left effects undone");
    CHECK(all_orders > 0);
}

}  // namespace
}  // namespace sheaf::test
