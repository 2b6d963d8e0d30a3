// The way to the host's log sink.
#pragma once

#include <sheaf/observe.hpp>

#include <functional>
#include <mutex>
#include <string_view>
#include <utility>

namespace sheaf::detail {

/// Safe from any thread. The sink gets one message at a time, and may itself cause more.
class Logger {
public:
    void set_sink(std::function<void(const LogMessage&)> sink) {
        const std::lock_guard lock(mutex_);
        sink_ = std::move(sink);
    }

    void write(LogLevel level, std::string_view plugin, std::string_view text) noexcept {
        const std::lock_guard lock(mutex_);
        try {
            if (sink_) {
                sink_({level, plugin, text});
            }
        } catch (...) {  // NOLINT(bugprone-empty-catch): there is nowhere left to report it.
        }
    }

private:
    std::recursive_mutex mutex_;
    std::function<void(const LogMessage&)> sink_;
};

}  // namespace sheaf::detail
