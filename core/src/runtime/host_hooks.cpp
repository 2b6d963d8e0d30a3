#include "runtime/host_hooks.hpp"

#include "text/format.hpp"

#include <sheaf/json.hpp>
#include <sheaf/sdk/thread.hpp>

#include <chrono>
#include <system_error>

namespace sheaf::detail {

std::shared_ptr<HostHooks::Entry> HostHooks::add(std::string plugin, std::string name) {
    auto entry = std::make_shared<Entry>();
    entry->plugin = std::move(plugin);
    entry->name = std::move(name);
    const std::lock_guard lock(mutex_);
    std::erase_if(entries_, [](const auto& known) { return known.expired(); });
    entries_.push_back(entry);
    return entry;
}

std::vector<std::shared_ptr<HostHooks::Entry>> HostHooks::running() const {
    std::vector<std::shared_ptr<Entry>> found;
    const std::lock_guard lock(mutex_);
    for (const auto& known : entries_) {
        if (auto entry = known.lock(); entry && entry->calls > 0) {
            found.push_back(std::move(entry));
        }
    }
    return found;
}

void HostHooks::start_reporting() noexcept {
    const std::lock_guard lock(mutex_);
    reporting_ = !entries_.empty();
    try {
        if (reporting_) {
            reporter_ = plugin::start_thread("sheaf-close", [this] { report_until_stopped(); });
        }
    } catch (const std::system_error&) {
        reporting_ = false;
    }
}

void HostHooks::stop_reporting() {
    std::unique_lock lock(mutex_);
    reporting_ = false;
    auto reporter = std::move(reporter_);
    lock.unlock();
    if (reporter.joinable()) {
        stopped_.notify_one();
        reporter.join();
    }
}

void HostHooks::report_until_stopped() {
    const auto start = std::chrono::steady_clock::now();
    for (std::chrono::seconds waited(1);; waited *= 2) {
        if (std::unique_lock lock(mutex_);
            stopped_.wait_until(lock, start + waited, [this] { return !reporting_; })) {
            return;
        }
        for (const auto& hook : running()) {
            logger_.write(
                LogLevel::warning, hook->plugin,
                fmt::format("the close has waited {} s, and the {} of {} has not returned",
                            waited.count(), hook->name, quote(hook->plugin)));
        }
    }
}

}  // namespace sheaf::detail
