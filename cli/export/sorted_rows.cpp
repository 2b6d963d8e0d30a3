#include "export/sorted_rows.hpp"

#include <sheaf/json.hpp>

#include <array>
#include <bit>
#include <queue>
#include <utility>

namespace sheaf::cli {
namespace {

/// That many runs of one level become one of the next, which bounds the open files.
constexpr std::size_t runs_per_merge = 32;
/// About what a node of the map and its two allocations add to a row.
constexpr std::size_t row_overhead = 128;

/// In a run, each text follows its size.
using SizeBytes = std::array<char, sizeof(std::size_t)>;

void write_sized(TemporaryFile& file, std::string_view text) {
    const auto size = std::bit_cast<SizeBytes>(text.size());
    file.write({size.data(), size.size()});
    file.write(text);
}

void read_sized(TemporaryFile& file, std::string& text) {
    SizeBytes size{};
    file.read(size);
    text.resize(std::bit_cast<std::size_t>(size));
    file.read(text);
}

/// A run during a merge. Its file stands behind `key`, so only one row is in memory at a time.
struct RunReader {
    TemporaryFile* file;
    std::uint64_t rows_left;
    std::string key{};
};

[[noreturn]] void throw_repeated_key(std::string_view key) {
    throw Error(ErrorCode::conflict, "the key " + sheaf::quote(key) + " came twice");
}

}  // namespace

void SortedRows::Run::append(std::string_view key, std::string_view row) {
    write_sized(file, key);
    write_sized(file, row);
    ++rows;
}

void SortedRows::add(std::string key, std::string row) {
    memory_used_ += key.size() + row.capacity() + row_overhead;
    const auto [entry, is_new] = in_memory_.try_emplace(std::move(key));
    if (!is_new) {
        throw_repeated_key(entry->first);
    }
    entry->second = std::move(row);
    ++size_;
    if (memory_used_ > memory_budget_) {
        write_run();
    }
}

void SortedRows::finish() {
    if (runs_.empty()) {
        return;
    }
    if (!in_memory_.empty()) {
        write_run();
    }
    // A key that two runs share must be found before any row is given, since output is final.
    merge(runs_, [](std::string_view /*key*/, std::string_view /*row*/) {});
}

void SortedRows::for_each(const std::function<void(std::string_view row)>& take) {
    // After `finish`, the rows are all in memory or all in runs.
    for (const auto& [key, row] : in_memory_) {
        take(row);
    }
    merge(runs_, [&take](std::string_view /*key*/, std::string_view row) { take(row); });
}

void SortedRows::write_run() {
    auto& written = runs_.emplace_back();
    for (const auto& [key, row] : in_memory_) {
        written.append(key, row);
    }
    in_memory_.clear();
    memory_used_ = 0;

    while (runs_.size() >= runs_per_merge &&
           runs_[runs_.size() - runs_per_merge].level == runs_.back().level) {
        Run merged;
        merged.level = runs_.back().level + 1;
        merge(std::span(runs_).last(runs_per_merge),
              [&merged](std::string_view key, std::string_view row) { merged.append(key, row); });
        runs_.erase(runs_.end() - static_cast<std::ptrdiff_t>(runs_per_merge), runs_.end());
        runs_.push_back(std::move(merged));
    }
}

void SortedRows::merge(std::span<Run> runs, const TakeEntry& take) {
    std::vector<RunReader> readers;
    readers.reserve(runs.size());
    const auto comes_later = [](const RunReader* a, const RunReader* b) { return a->key > b->key; };
    std::priority_queue<RunReader*, std::vector<RunReader*>, decltype(comes_later)> by_key;
    const auto read_key = [&by_key](RunReader& reader) {
        if (reader.rows_left > 0) {
            --reader.rows_left;
            read_sized(*reader.file, reader.key);
            by_key.push(&reader);
        }
    };
    for (auto& run : runs) {
        run.file.rewind();
        readers.push_back({&run.file, run.rows});
        read_key(readers.back());
    }

    std::string row;
    while (!by_key.empty()) {
        RunReader& first = *by_key.top();
        by_key.pop();
        if (!by_key.empty() && by_key.top()->key == first.key) {
            throw_repeated_key(first.key);
        }
        read_sized(*first.file, row);
        take(first.key, row);
        read_key(first);
    }
}

}  // namespace sheaf::cli
