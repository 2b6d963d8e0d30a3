// sheaf run: operations in, results out.
#include "blobs/live_files.hpp"
#include "commands/all.hpp"
#include "deployment.hpp"
#include "io/terminal.hpp"
#include "run/reports.hpp"
#include "run/runner.hpp"
#include "text/fatal_error.hpp"

#include <fmt/format.h>

namespace sheaf::cli {
namespace {

class Run final : public Command {
public:
    Usage usage() override {
        return {"run",
                "Run JSON Lines of operations, and print a result for each",
                {
                    {"FILE", &file_, "The operations; by default, standard input"},
                    config_argument(config_),
                    {"--no-batch", &no_batch_, "Run them one by one"},
                    {"--stats", &stats_, "Write counts of operations and calls, as JSON", "FILE"},
                    {"--explain", &explain_, "Print each batch, and who resolved what"},
                    encoding_argument(encoding_),
                },
                R"(A line: {"op":"create","collection":"todos","item":{"id":"a","done":false}})"
                "\nThe ops: find, create, update, upsert, delete, find_many, find_all_by"};
    }

    Exit run() override {
        auto config = load_config(config_);
        if (no_batch_) {
            config.batching.reset();
        }
        if (explain_) {
            config.on_batch = [](const BatchReport& batch) { print_message(explain(batch)); };
        }
        InputFile file(file_);
        auto input = decode(file, encoding_);
        const auto store = open_store(config);
        refuse_live_file(file_);
        // Opened now, so that a wrong path is refused before anything is written.
        std::optional<OutputFile> stats_file;
        if (!stats_.empty()) {
            require_not_stats_file(file_);
            require_not_stats_file(config_);
            refuse_live_file(stats_);
            stats_file.emplace(stats_);
        }

        OutputFile output;
        Runner runner(store, config, output);
        runner.run(input);

        const auto stats = store.stats();
        store.close();
        if (stats_file) {
            stats_file->write_line(stats_json(stats, runner.completed(), runner.failed()));
            stats_file->flush();
        }
        print_message(fmt::format("{}, {} failed, {}",
                                  format_count(runner.completed(), "operation"), runner.failed(),
                                  format_count(stats.backend_calls, "backend call")));
        return runner.failed() == 0 ? Exit::success : Exit::failed;
    }

private:
    void require_not_stats_file(const std::string& input) const {
        std::error_code absent;
        if (std::filesystem::equivalent(to_path(stats_), to_path(input), absent)) {
            throw FatalError("--stats would overwrite " + input);
        }
    }

    std::string config_;
    std::string file_ = "-";
    std::string stats_;
    std::string encoding_;
    bool no_batch_ = false;
    bool explain_ = false;
};

}  // namespace

std::unique_ptr<Command> make_run() {
    return std::make_unique<Run>();
}

}  // namespace sheaf::cli
