#include "run/runner.hpp"

#include "formats/rows.hpp"
#include "text/fatal_error.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_window_lines = 2000;
constexpr std::size_t max_window_bytes = std::size_t{16} << 20U;

bool has_delay(const BatchingConfig& batching) {
    const auto delays = [](const BatchRules& rules) { return rules.delay.value_or(0ms) > 0ms; };
    return delays(batching) || std::any_of(batching.groups.begin(), batching.groups.end(),
                                           [&](const auto& group) { return delays(group.second); });
}

/// Whether the store keeps this call in no order with others.
bool is_unordered(const Operation& operation) {
    return operation.is_query() || !operation.options.batch ||
           operation.options.fetch_policy == FetchPolicy::cache_only;
}

}  // namespace

Runner::Runner(const Store& store, const Config& config, OutputFile& output)
    : store_(store),
      config_(config),
      output_(output),
      // Half, since a call may bring a second operation with it, such as a refresh of the cache.
      max_lines_(config.batching
                     ? std::clamp<std::size_t>(config.limits.pending / 2, 1, max_window_lines)
                     : 1),
      max_line_bytes_(max_line_bytes_for(config.limits.item_bytes)),
      delays_(config.batching && has_delay(*config.batching)) {}

void Runner::run(TextInput& input) {
    LineReader lines(input, max_line_bytes_);
    try {
        for (await_input(lines); const auto line = lines.next(); await_input(lines)) {
            submit(*line);
        }
    } catch (const FatalError&) {
        // The calls that were made still run, so their results must be printed.
        drain();
        throw;
    }
    drain();
    output_.flush();
}

void Runner::submit(const Line& line) {
    bool unordered = false;
    try {
        if (line.too_long) {
            throw Error(ErrorCode::too_large, too_long_message(max_line_bytes_));
        }
        const auto operation = parse_operation(line.text);
        unordered = is_unordered(operation);
        start(line.number, operation);
    } catch (const Error& error) {
        window_.emplace_back(line.number, error);
    }
    window_bytes_ += line.text.size();
    if (++window_lines_ >= max_lines_ || window_bytes_ >= max_window_bytes || unordered) {
        drain();
    }
}

void Runner::start(std::size_t line, const Operation& operation) {
    if (!collection_ || collection_->name() != operation.collection) {
        collection_ = store_.collection(operation.collection);
    }
    if (max_lines_ > 1) {
        static const std::string default_group = "default";
        const auto& group = operation.options.group;
        const auto declared = config_.collections.find(operation.collection);
        ConflictTracker::Access access{
            .collection = operation.collection,
            .group = group.empty() ? default_group : group,
            .key =
                (operation.key.exists() ? operation.key : operation.item[collection_->key_field()])
                    .key_text(),
            .writes = operation.writes(),
        };
        access.numbered = access.writes && !access.key && declared != config_.collections.end() &&
                          !declared->second.sequence.empty();

        if (is_unordered(operation) || conflicts_.must_wait(access)) {
            drain();
        }
        conflicts_.add(access);
        if (!tick_) {
            tick_ = store_.tick();
        }
    }
    window_.emplace_back(line, *collection_, operation);
}

void Runner::await_input(LineReader& lines) {
    if (lines.wait(0ms)) {
        return;
    }
    // A pipe holds less than a window, so a writer that has just sent much is likely to be in the
    // middle of more. One that has sent a line or a few may be waiting for the results.
    const auto wait_limit = std::chrono::floor<std::chrono::milliseconds>(
        std::min<std::chrono::microseconds>(static_cast<int>(window_lines_) * 500us, 100ms) -
        waited_);
    if (wait_limit > 0ms && !window_.empty()) {
        const auto start = std::chrono::steady_clock::now();
        const bool arrived = lines.wait(wait_limit);
        waited_ += std::chrono::steady_clock::now() - start;
        if (arrived) {
            return;
        }
    }

    // Under a delay the store goes on gathering, so lines that come meanwhile join the batch.
    tick_.reset();
    while (delays_ && !window_.empty()) {
        if (window_.front().ready()) {
            print_first();
            continue;
        }
        output_.flush();
        if (lines.wait(1ms)) {
            return;
        }
    }
    drain();
    output_.flush();
}

void Runner::drain() {
    tick_.reset();
    if (delays_ && !window_.empty()) {
        store_.flush();
    }
    while (!window_.empty()) {
        print_first();
    }
    conflicts_.clear();
    window_lines_ = 0;
    window_bytes_ = 0;
    waited_ = {};
}

void Runner::print_first() {
    result_.clear();
    failed_ += std::move(window_.front()).print(result_) ? 0U : 1U;
    ++completed_;
    window_.pop_front();
    output_.write_line(result_);
}

}  // namespace sheaf::cli
