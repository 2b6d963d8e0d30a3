#include "import/stored_log.hpp"

#include "formats/json_syntax.hpp"

#include <algorithm>

namespace sheaf::cli {

bool StoredLog::match(Timestamp time, std::string_view value) {
    if (run_start_ != time) {
        run_start_ = time;
        run_next_ = time;
        unmatched_.clear();
    }
    if (const auto passed = unmatched_.find(std::string(value)); passed != unmatched_.end()) {
        unmatched_.erase(passed);
        return true;
    }
    while (const auto* entry = run_next_ ? at(*run_next_) : nullptr) {
        run_next_ = entry->time + std::chrono::microseconds(1);
        std::string text;
        append_on_one_line(text, entry->value.text());
        if (text == value) {
            return true;
        }
        unmatched_.insert(std::move(text));
    }
    run_next_.reset();
    return false;
}

const LogEntry* StoredLog::at(Timestamp time) {
    const bool is_ahead = page_start_ && time >= *page_start_;
    if (!is_ahead || (page_.size() == page_size_ && time > page_.back().time)) {
        page_size_ = is_ahead ? std::min(page_size_ * 2, default_page_size) : 4;
        page_start_.reset();
        page_ = log_.range({.from = time}, page_size_).get();
        page_start_ = time;
    }
    const auto found = std::partition_point(
        page_.begin(), page_.end(), [time](const LogEntry& entry) { return entry.time < time; });
    return found != page_.end() && found->time == time ? &*found : nullptr;
}

}  // namespace sheaf::cli
