#include "runtime/host_hooks.hpp"

#include "text/format.hpp"

#include <sheaf/json.hpp>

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

void HostHooks::start_waiting(Time now) {
    const std::lock_guard lock(mutex_);
    since_ = now;
    next_report_ = now + std::chrono::seconds(1);
}

Time HostHooks::report(Time now, Logger& logger) {
    const auto hooks = running();
    std::unique_lock lock(mutex_);
    if (hooks.empty() || now < next_report_) {
        return hooks.empty() ? Time::max() : next_report_;
    }
    const auto waited = std::chrono::duration_cast<std::chrono::seconds>(now - since_);
    const auto next = next_report_ = now + waited;
    lock.unlock();
    for (const auto& hook : hooks) {
        logger.write(LogLevel::warning, hook->plugin,
                     fmt::format("the close has waited {} s, and the {} of {} has not returned",
                                 waited.count(), hook->name, quote(hook->plugin)));
    }
    return next;
}

}  // namespace sheaf::detail
