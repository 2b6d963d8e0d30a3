// Callbacks that wait for a time. It has no clock of its own.
#pragma once

#include "future/time.hpp"

#include <sheaf/detail/callback.hpp>

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace sheaf::detail {

class Timers {
public:
    using Id = std::pair<Time, std::uint64_t>;
    /// A close waits out a deadline, but cuts a pause short.
    enum class Kind : std::uint8_t { deadline, pause };

    Id add(Time when, Kind kind, Callback callback) {
        const Id id(when, ++added_);
        timers_.emplace(id, Timer{kind, std::move(callback)});
        return id;
    }
    void cancel(Id id) { timers_.erase(id); }

    [[nodiscard]] bool empty() const noexcept { return timers_.empty(); }
    [[nodiscard]] Time next() const noexcept {
        return empty() ? Time::max() : timers_.begin()->first.first;
    }

    /// Gives `run` each callback that is due, and with `cut_pauses` each pause. Those that `run`
    /// adds wait for the next time.
    template <class Run>
    void fire(Time now, bool cut_pauses, Run run) {
        std::vector<Id> due;
        for (const auto& [id, timer] : timers_) {
            if (id.first <= now || (cut_pauses && timer.kind == Kind::pause)) {
                due.push_back(id);
            } else if (!cut_pauses) {
                break;
            }
        }
        for (const auto& id : due) {
            if (const auto node = timers_.extract(id)) {
                run(node.mapped().callback);
            }
        }
    }

private:
    struct Timer {
        Kind kind;
        Callback callback;
    };

    std::map<Id, Timer> timers_;
    std::uint64_t added_ = 0;
};

}  // namespace sheaf::detail
