// Structures that several processes share. POSIX only.
#include "stored.hpp"

#include <plugins/sqlite/processes.hpp>

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <stdexcept>
#include <tuple>

namespace sheaf::test::structures {
namespace {

/// Values are [writer, serial]. Gives how many each of the two wrote, if in order.
template <class Entries, class ValueOf>
std::string counts_in_order(Entries entries, ValueOf value_of) {
    std::array<std::int64_t, 2> next{};
    for (const auto& entry : entries) {
        auto part = value_of(entry).json().begin();
        auto& expected = next.at(static_cast<std::size_t>(part->value.integer()));
        if ((++part)->value.integer() != expected++) {
            return "out of order at " + std::string(value_of(entry).text());
        }
    }
    return std::to_string(next[0]) + ' ' + std::to_string(next[1]);
}

std::string stamp(int writer, int serial) {
    return '[' + std::to_string(writer) + ',' + std::to_string(serial) + ']';
}

CHILD_JOB("write 50000 log entries") {
    const auto [writer, arguments] = await_start();
    const int per_batch = std::stoi(arguments.at(1));
    const bool same_times = arguments.at(2) == "same times";
    const auto store = open_on(arguments.at(0));
    const auto log = store.log("log");
    std::vector<Future<Timestamp>> calls;
    for (int serial = 0; serial < 50'000;) {
        if (per_batch == 0) {
            calls.push_back(log.log(stamp(writer, serial++)));
            continue;
        }
        auto batch = log.batched();
        for (int i = 0; i < per_batch; ++i) {
            batch.log(stamp(writer, serial++), same_times ? std::optional(at(5)) : std::nullopt);
        }
        batch.commit().get();
    }
    for (const auto& call : calls) {
        call.get();
    }
}

TEST_CASE("100,000 log entries from two processes are all kept, each writer's in order") {
    int per_batch = 0;
    bool same_times = false;
    SUBCASE("as single calls") {}
    SUBCASE("in batches") {
        per_batch = 2500;
    }
    SUBCASE("in batches that all ask for one time") {
        per_batch = 10'000;
        same_times = true;
    }
    const Scratch folder;
    const auto endings =
        in_processes(2, "write 50000 log entries",
                     {folder / "a.db", std::to_string(per_batch), same_times ? "same times" : ""});
    REQUIRE((endings == std::vector{0, 0}));
    const auto store = open_on(folder / "a.db");
    const auto value_of = [](const LogEntry& entry) -> const Value& { return entry.value; };
    CHECK(counts_in_order(store.log("log").entries(), value_of) == "50000 50000");
}

CHILD_JOB("push batches") {
    const auto [writer, arguments] = await_start();
    constexpr int per_batch = 20;
    const auto store = open_on(arguments.at(0));
    for (int serial = 0; serial < 4000;) {
        auto batch = store.list("list").batched();
        while (batch.size() < per_batch) {
            batch.push(stamp(writer, serial++));
        }
        batch.commit().get();
    }
}

TEST_CASE("two processes that push batches to one list wait for each other, and lose nothing") {
    const Scratch folder;
    const auto endings = in_processes(2, "push batches", {folder / "a.db"});
    REQUIRE((endings == std::vector{0, 0}));
    const auto store = open_on(folder / "a.db");
    CHECK(counts_in_order(store.list("list").values(), std::identity()) == "4000 4000");
    // No batch is interleaved with another.
    CHECK(Sql(folder / "a.db")(R"(SELECT count(*) FROM "sheaf:list:list" )"
                               "WHERE position % 20 != json_extract(value, '$[1]') % 20") == "0");
}

// Two take turns: each finds what the other has just written, then replaces it.
CHILD_JOB("find and replace a vector") {
    const auto [self, arguments] = await_start();
    const int own_end = std::stoi(arguments.at(self == 0 ? 1 : 2));
    // If one of them dies, the other must not wait for good.
    const timeval patience{.tv_sec = 120, .tv_usec = 0};
    setsockopt(own_end, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    const auto store = open_on(arguments.at(0));
    const auto documents = store.documents("documents");
    for (int turn = self; turn < 100; turn += 2) {
        char byte = 0;
        if (turn > 0) {
            const bool told = read(own_end, &byte, 1) == 1;
            const Vector last{static_cast<float>(turn - 1)};
            const auto hits = documents.search_vector(last, {.metric = Metric::l2}).get();
            if (!told || hits.size() != 1 || hits[0].key != std::to_string(turn - 1)) {
                throw std::runtime_error("wrong hits in turn " + std::to_string(turn));
            }
            documents.drop(turn - 1).get();
        }
        documents.index(document(std::to_string(turn), ""), Vector{static_cast<float>(turn)}).get();
        std::ignore = write(own_end, &byte, 1);
    }
}

TEST_CASE("a process finds a vector right after another has committed it") {
    const Scratch folder;
    // Both processes inherit both ends.
    std::array<int, 2> line{};
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, line.data()) == 0);
    const auto endings =
        in_processes(2, "find and replace a vector",
                     {folder / "a.db", std::to_string(line[0]), std::to_string(line[1])});
    close(line[0]);
    close(line[1]);
    CHECK((endings == std::vector{0, 0}));
}

}  // namespace
}  // namespace sheaf::test::structures
