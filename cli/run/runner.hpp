// Runs lines of operations, a window at a time, and prints their results in order.
#pragma once

#include "io/files.hpp"
#include "run/conflict_tracker.hpp"
#include "run/pending_result.hpp"
#include "text/line_reader.hpp"

#include <sheaf/store.hpp>

#include <deque>

namespace sheaf::cli {

class Runner {
public:
    /// `config` is the store's. All three must outlive this.
    Runner(const Store& store, const Config& config, OutputFile& output);

    /// Returns once the result of every line is printed.
    void run(TextInput& input);

    [[nodiscard]] std::uint64_t completed() const { return completed_; }
    [[nodiscard]] std::uint64_t failed() const { return failed_; }

private:
    void submit(const Line& line);
    void start(std::size_t line, const Operation& operation);
    /// Prints the results of what has been read, for as long as there is no next line.
    void await_input(LineReader& lines);
    /// Sends all that is held back, and prints every result.
    void drain();
    void print_first();

    const Store& store_;
    const Config& config_;
    OutputFile& output_;
    std::size_t max_lines_;
    std::size_t max_line_bytes_;
    /// Whether some group's queue waits for a timer.
    bool delays_;

    std::optional<Collection> collection_;
    std::optional<Tick> tick_;
    std::deque<PendingResult> window_;
    std::size_t window_lines_ = 0;
    std::size_t window_bytes_ = 0;
    std::chrono::steady_clock::duration waited_{};
    ConflictTracker conflicts_;

    std::string result_;
    std::uint64_t completed_ = 0;
    std::uint64_t failed_ = 0;
};

}  // namespace sheaf::cli
