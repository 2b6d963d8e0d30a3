#include "property.hpp"

#include "front.hpp"
#include "play.hpp"
#include "random_script.hpp"

#include <suite/model/generators.hpp>

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <map>
#include <optional>
#include <sstream>

namespace sheaf::test::linked {
namespace {

constexpr int most_patterns = 200;
constexpr int attempts_while_shrinking = 3;

struct Run {
    Transcript transcript;
    std::string data;
    /// Whether two calls were in one batch.
    bool shared_a_batch = false;
};

/// A twin's own plugin, or a front on it.
class Server {
public:
    Server(Twin& twin, const Schema& schema, const std::optional<FrontShape>& shape) : twin_(twin) {
        twin.reset(schema);
        if (shape) {
            backend_.emplace(Store::open(Config{.plugins = {twin.plugin()}}));
            front_.emplace(*shape, *backend_);
        }
    }

    [[nodiscard]] PluginConfig plugin() { return front_ ? front_->plugin() : twin_.plugin(); }
    [[nodiscard]] std::string dump() const {
        const auto counter = front_ ? "front: " + std::to_string(front_->last_number()) + "\n" : "";
        return twin_.dump() + counter;
    }

private:
    const Twin& twin_;
    std::optional<Store> backend_;
    std::optional<Front> front_;
};

/// A call of several operations may fill a batch by itself, which does not count.
bool calls_shared_a_batch(const Stats& stats, const Script& script) {
    auto accounted_for = stats.batch_size.count;
    for (const auto& step : script.steps) {
        accounted_for += step.is_call() ? step.targets.size() - 1 : 0;
    }
    return stats.batch_size.sum > static_cast<double>(accounted_for);
}

Run run_as_written(Twin& twin, const Script& script) {
    Server server(twin, script.schema, script.front);
    const auto plugin = server.plugin();
    const auto store = Store::open(store_config(script.settings, plugin));
    Run run;
    run.transcript = play(store, plugin, script);
    if (run.transcript.stalled) {
        // Said now, because closing the store may never end.
        MESSAGE("a call got no answer in:\n", script);
    }
    run.shared_a_batch = calls_shared_a_batch(store.stats(), script);
    store.close();
    run.data = server.dump();
    return run;
}

Run run_one_by_one(Twin& twin, const Script& script) {
    // A bulk that goes as plain writes may count differently, so it must go that way here too.
    Server server(twin, script.schema, script.front ? std::optional(FrontShape{}) : std::nullopt);
    const auto store = Store::open(store_config({}, server.plugin()));
    Run run;
    run.transcript = play_one_by_one(store, script);
    store.close();
    run.data = server.dump();
    return run;
}

std::string differences(const Run& actual, const Run& expected) {
    std::ostringstream out;
    for (std::size_t index = 0; index < expected.transcript.answers.size(); ++index) {
        const auto& given = actual.transcript.answers.at(index);
        const auto& wanted = expected.transcript.answers[index];
        if (given != wanted) {
            out << "step " << index << " answered <" << given << ">, but one by one <" << wanted
                << ">\n";
        }
    }
    if (actual.data != expected.data) {
        out << "the data is\n" << actual.data << "but one by one\n" << expected.data;
    }
    if (expected.transcript.stalled) {
        out << "one by one, a call got no answer\n";
    }
    return out.str();
}

}  // namespace

void check_call_order(const Trial& trial, Twin& tested, Twin& reference) {
    std::size_t scripts = 0;
    std::size_t operations = 0;
    std::size_t batched = 0;
    std::map<std::string, std::size_t> met;
    // RapidCheck plays the shrunk script once more for its report, and a race may then pass.
    std::string last_failure;

    const auto property = [&] {
        const auto script = *rc::gen::exec([&trial] {
            auto drawn = random_script(trial.collections);
            drawn.schema = *rc::gen::exec(trial.random_schema);
            return drawn;
        });
        const auto expected = run_one_by_one(reference, script);
        Run actual;
        for (int left = last_failure.empty() ? 1 : attempts_while_shrinking; left > 0; --left) {
            actual = run_as_written(tested, script);
            if (const auto wrong = differences(actual, expected); !wrong.empty()) {
                last_failure = wrong + "error messages:\n" + actual.transcript.errors +
                               "and one by one:\n" + expected.transcript.errors;
                RC_FAIL("the twins differ");
            }
        }
        ++scripts;
        operations += script.operations();
        batched += actual.shared_a_batch ? 1 : 0;
        for (const auto& part : trial.expected_errors) {
            met[part] += expected.transcript.errors.find(part) != std::string::npos ? 1 : 0;
        }
    };
    {
        INFO(last_failure);
        model::check_property(property, trial.cases, most_patterns);
    }

    std::ostringstream report;
    report << "played " << operations << " operations in " << scripts << " scripts; " << batched
           << " had calls that shared a batch";
    CHECK_MESSAGE(batched > 0, "no two calls ever shared a batch");
    for (const auto& part : trial.expected_errors) {
        report << "; " << met[part] << " met <" << part << ">";
        CHECK_MESSAGE(met[part] > 0, "no call ever failed with <", part, ">");
    }
    MESSAGE(report.str());
}

}  // namespace sheaf::test::linked
