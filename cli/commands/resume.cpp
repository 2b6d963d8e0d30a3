// sheaf resume: durable effects that have not finished.
#include "bulk/results.hpp"
#include "commands/all.hpp"
#include "deployment.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"

#include <fmt/format.h>

namespace sheaf::cli {
namespace {

class Resume final : public Command {
public:
    Usage usage() override {
        const auto action = [](Argument argument, std::vector<std::string> others) {
            argument.excludes = std::move(others);
            return argument;
        };
        return {
            "resume",
            "Run the durable effects that have not finished, or list and retry parked ones",
            {
                config_argument(config_),
                {"--no-wait", &no_wait_, "Run only what is due now"},
                {"--max-attempts", &max_attempts_, "Park an effect after so many failures (5)",
                 "N"},
                {"--concurrency", &concurrency_, "Run so many effects at once (10)", "N"},
                {"--list", &list_, "Run nothing; print each unfinished effect"},
                {"--parked", &parked_, "Run nothing; print each parked effect"},
                action(
                    {"--retry", &retry_, "First give these parked effects new attempts", "ID,..."},
                    {"--list", "--parked"}),
                action({"--retry-all", &retry_all_, "First give all parked effects new attempts"},
                       {"--list", "--parked", "--retry"}),
                action(
                    {"--discard", &discard_, "Run nothing; delete these parked effects", "ID,..."},
                    {"--list", "--parked", "--retry", "--retry-all"}),
            }};
    }

    Exit run() override {
        const auto store = open_store(load_config(config_));
        const auto effects = store.effects();
        if (list_ || parked_) {
            return list((parked_ ? effects.parked() : effects.list()).get());
        }
        for (const auto& id : discard_) {
            effects.discard(id).get();
            print_message("discarded " + id);
        }
        return discard_.empty() ? resume(effects) : Exit::success;
    }

private:
    static Exit list(const std::vector<StoredEffect>& effects) {
        OutputFile output;
        for (const auto& effect : effects) {
            output.write_line(to_json(effect));
        }
        output.flush();
        print_message(format_count(effects.size(), "effect"));
        return Exit::success;
    }

    [[nodiscard]] Exit resume(const Effects& effects) const {
        for (const auto& id : retry_) {
            effects.retry(id).get();
        }
        if (retry_all_) {
            effects.retry_all().get();
        }

        ResumeOptions options;
        options.concurrency = concurrency_.value_or(options.concurrency);
        options.max_attempts = max_attempts_.value_or(options.max_attempts);
        options.wait = !no_wait_;
        const auto result = effects.resume(options).get();

        OutputFile output;
        output.write_line(to_json(result));
        output.flush();
        const auto failed = print_failures(result.side_effects);
        print_message(fmt::format("{} run, {} failed; {} pending, {} parked",
                                  format_count(result.side_effects.size(), "effect"), failed,
                                  result.pending, result.parked));
        return result.ok ? Exit::success : Exit::failed;
    }

    std::string config_;
    std::optional<std::size_t> max_attempts_;
    std::optional<std::size_t> concurrency_;
    std::vector<std::string> retry_;
    std::vector<std::string> discard_;
    bool no_wait_ = false;
    bool list_ = false;
    bool parked_ = false;
    bool retry_all_ = false;
};

}  // namespace

std::unique_ptr<Command> make_resume() {
    return std::make_unique<Resume>();
}

}  // namespace sheaf::cli
