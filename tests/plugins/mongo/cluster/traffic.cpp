#include "traffic.hpp"

#include <map>

namespace sheaf::test::mongo {
namespace {

using namespace std::chrono_literals;

constexpr int writer_count = 4;

std::string bulk_outcome(const Future<BulkResult>& future) {
    if (const auto told = outcome(future); told != "ok" || future.get().ok) {
        return told;
    }
    return std::string(to_string(future.get().errors.at(0).error.code()));
}

std::multiset<std::string> keys_of(const Collection& collection) {
    std::multiset<std::string> keys;
    for (const auto& found : collection.find_many(Query()).get()) {
        keys.insert(found["id"].string());
    }
    return keys;
}

void check_copies(const std::string& told, std::size_t copies) {
    CAPTURE(told);
    if (told == "outcome_unknown") {
        CHECK(copies <= 1);
    } else {
        CHECK(copies == (told == "ok" ? 1 : 0));
    }
}

}  // namespace

Traffic::Traffic(const Store& store) : store_(store) {
    for (int index = 0; index < writer_count; ++index) {
        const auto writer = "writer" + std::to_string(index);
        store_.collection("notes").create(item(writer, 0)).get();
        writers_.emplace_back([this, writer](const std::stop_token& stop) {
            for (int number = 0; !stop.stop_requested(); ++number) {
                const auto round = play({writer + "-" + std::to_string(number), writer});
                succeeded_ += round.create == "ok" && round.push == "ok" && round.bulk == "ok";
                const std::scoped_lock lock(mutex_);
                rounds_.push_back(round);
            }
        });
    }
}

Traffic::Round Traffic::play(Round round) const {
    const auto notes = store_.collection("notes");
    const auto created = store_.collection("todos").create(item(round.name));
    const auto pushed = store_.list("list").push(quote(round.name));
    auto bulk = store_.bulk();
    bulk.add(notes.write().insert(item(round.name + "a")));
    bulk.add(notes.write().insert(item(round.name + "b")));
    bulk.add(notes.write(round.writer).inc("n", 1).as_update());
    round.bulk = bulk_outcome(bulk.execute());
    round.create = outcome(created);
    round.push = outcome(pushed);
    return round;
}

void Traffic::await_rounds(int count) const {
    const int goal = succeeded_ + count;
    const auto give_up = std::chrono::steady_clock::now() + 1min;
    while (succeeded_ < goal && std::chrono::steady_clock::now() < give_up) {
        std::this_thread::sleep_for(5ms);
    }
    REQUIRE(succeeded_ >= goal);
}

std::set<std::string> Traffic::check() {
    writers_.clear();
    const auto todos = keys_of(store_.collection("todos"));
    const auto notes = keys_of(store_.collection("notes"));
    std::multiset<std::string> pushed;
    for (const auto& value : store_.list("list").values()) {
        pushed.insert(Json(value.text()).string());
    }
    std::map<std::string, int> counts;
    std::set<std::string> outcomes;
    for (const auto& round : rounds_) {
        CAPTURE(round.name);
        outcomes.insert({round.create, round.push, round.bulk});
        check_copies(round.create, todos.count(round.name));
        check_copies(round.push, pushed.count(round.name));
        check_copies(round.bulk, notes.count(round.name + "a"));
        CHECK(notes.count(round.name + "a") == notes.count(round.name + "b"));
        counts[round.writer] += static_cast<int>(notes.count(round.name + "a"));
    }
    for (const auto& [writer, count] : counts) {
        CHECK(answer(store_.collection("notes").find_first(writer)) == item(writer, count));
    }
    return outcomes;
}

}  // namespace sheaf::test::mongo
