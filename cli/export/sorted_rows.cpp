#include "export/sorted_rows.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

/// That many runs of one level become one of the next, which bounds the open files.
constexpr std::size_t runs_per_merge = 64;

/// A run during a merge. Its file stands behind `key`, so only one row is in memory at a time.
struct RunReader {
    bool read_key() {
        if (texts->at_end()) {
            return false;
        }
        texts->read(key);
        return true;
    }

    RunFile* texts;
    std::string key{};
};

}  // namespace

NumberKey::NumberKey(std::uint64_t number) noexcept {
    for (auto byte = bytes_.rbegin(); byte != bytes_.rend(); ++byte, number >>= 8U) {
        *byte = static_cast<char>(number);
    }
}

std::uint64_t NumberKey::read(std::string_view text) noexcept {
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < size; ++i) {
        number = number << 8U | (i < text.size() ? static_cast<unsigned char>(text[i]) : 0U);
    }
    return number;
}

void SortedRows::add(std::string_view key, std::string_view row) {
    if (size_++ > 0 && !may_repeat_keys()) {
        const bool is_greater = key > last_key_;
        rises_by_bytes_ = rises_by_bytes_ && is_greater;
        rises_as_numbers_ =
            rises_as_numbers_ &&
            (key.size() == last_key_.size() ? is_greater : key.size() > last_key_.size());
    }
    if (!may_repeat_keys()) {
        last_key_ = key;
    }

    const auto used = texts_.size() + entries_.size() * sizeof(Entry);
    if (!entries_.empty() && used + key.size() + row.size() > memory_budget_) {
        write_run();
    }
    if (entries_.empty()) {
        // Pages that are never touched cost nothing, whereas growing would copy.
        texts_.reserve(memory_budget_);
        entries_.reserve(memory_budget_ / sizeof(Entry) + 1);
    }
    entries_.push_back({NumberKey::read(key), texts_.size(), key.size(), row.size()});
    texts_.append(key).append(row);
}

void SortedRows::for_each(const Take& take) {
    if (runs_.empty()) {
        sort_entries();
        for (const auto& entry : entries_) {
            take(key_of(entry), row_of(entry));
        }
        return;
    }
    if (!entries_.empty()) {
        write_run();
        std::string().swap(texts_);
        std::vector<Entry>().swap(entries_);
    }
    merge(runs_, take);
}

std::optional<std::string> SortedRows::find_repeated_key() {
    std::optional<std::string> repeated;
    if (may_repeat_keys()) {
        std::optional<std::string> previous;
        for_each([&](std::string_view key, std::string_view /*row*/) {
            if (previous == key && !repeated) {
                repeated = key;
            }
            previous = key;
        });
    }
    return repeated;
}

std::string_view SortedRows::key_of(const Entry& entry) const noexcept {
    return {texts_.data() + entry.offset, entry.key_size};
}

std::string_view SortedRows::row_of(const Entry& entry) const noexcept {
    return {texts_.data() + entry.offset + entry.key_size, entry.row_size};
}

void SortedRows::sort_entries() {
    const auto comes_first = [this](const Entry& a, const Entry& b) {
        if (a.prefix != b.prefix) {
            return a.prefix < b.prefix;
        }
        const auto order = key_of(a).compare(key_of(b));
        // An empty entry shares its offset with the next.
        return order != 0 ? order < 0
                          : std::pair(a.offset, a.row_size) < std::pair(b.offset, b.row_size);
    };
    if (!std::is_sorted(entries_.begin(), entries_.end(), comes_first)) {
        std::sort(entries_.begin(), entries_.end(), comes_first);
    }
}

void SortedRows::write_run() {
    sort_entries();
    // So sorted input makes one run, and numbers in their order one for each length.
    if (!run_end_ || key_of(entries_.front()) < *run_end_) {
        runs_.emplace_back();
    }
    auto& written = runs_.back().texts;
    for (const auto& entry : entries_) {
        written.write(key_of(entry));
        written.write(row_of(entry));
    }
    written.flush();
    run_end_ = key_of(entries_.back());
    entries_.clear();
    texts_.clear();

    while (runs_.size() >= runs_per_merge &&
           runs_[runs_.size() - runs_per_merge].level == runs_.back().level) {
        Run merged;
        merged.level = runs_.back().level + 1;
        merge(std::span(runs_).last(runs_per_merge),
              [&merged](std::string_view key, std::string_view row) {
                  merged.texts.write(key);
                  merged.texts.write(row);
              });
        runs_.erase(runs_.end() - static_cast<std::ptrdiff_t>(runs_per_merge), runs_.end());
        runs_.push_back(std::move(merged));
        run_end_.reset();
    }
}

void SortedRows::merge(std::span<Run> runs, const Take& take) {
    std::vector<RunReader> readers;
    readers.reserve(runs.size());
    std::vector<RunReader*> heap;
    for (auto& run : runs) {
        run.texts.rewind();
        readers.push_back({&run.texts});
        if (readers.back().read_key()) {
            heap.push_back(&readers.back());
        }
    }
    const auto comes_later = [](const RunReader* a, const RunReader* b) {
        const auto order = a->key.compare(b->key);
        return order != 0 ? order > 0 : a > b;
    };
    std::ranges::make_heap(heap, comes_later);

    std::string row;
    while (!heap.empty()) {
        std::ranges::pop_heap(heap, comes_later);
        auto* first = heap.back();
        bool has_more = true;
        while (has_more && (heap.size() == 1 || comes_later(heap.front(), first))) {
            first->texts->read(row);
            take(first->key, row);
            has_more = first->read_key();
        }
        if (has_more) {
            std::ranges::push_heap(heap, comes_later);
        } else {
            heap.pop_back();
        }
    }
}

}  // namespace sheaf::cli
