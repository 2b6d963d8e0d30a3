#include "driver/log.hpp"

#include "codec/value.hpp"

#include <mutex>
#include <utility>

namespace sheaf::mongo {
namespace {

thread_local const LogScope* innermost_scope = nullptr;

// The driver's own handler writes all below a warning to standard output, which is the host's.
void log_driver_message(mongoc_log_level_t level, const char* domain, const char* message,
                        void* /*data*/) {
    const bool serious = level <= MONGOC_LOG_LEVEL_WARNING;
    if (innermost_scope != nullptr) {
        innermost_scope->log(serious ? LogLevel::warning : LogLevel::debug, message);
    } else if (serious) {
        mongoc_log_default_handler(level, domain, message, nullptr);
    }
}

}  // namespace

// The driver cannot be started again after mongoc_cleanup, so that is never called.
void start_driver() {
    static std::once_flag once;
    std::call_once(once, [] {
        mongoc_log_set_handler(log_driver_message, nullptr);
        mongoc_init();
    });
}

LogScope::LogScope(const plugin::Host* host, const char* instead) noexcept
    : host_(host), instead_(instead), outer_(std::exchange(innermost_scope, this)) {}

LogScope::~LogScope() {
    innermost_scope = outer_;
}

void LogScope::log(LogLevel level, std::string_view message) const {
    if (host_ != nullptr) {
        host_->log(level, instead_ != nullptr ? instead_ : message);
    }
}

void log_command(const mongoc_apm_command_started_t* event) {
    if (innermost_scope == nullptr) {
        return;
    }
    const Value command(*mongoc_apm_command_started_get_command(event));
    const std::string name = mongoc_apm_command_started_get_command_name(event);
    auto line = "command " + name;
    const auto collection = command[name == "getMore" ? "collection" : name];
    if (collection.type() == BSON_TYPE_UTF8) {
        line += " ";
        line += collection.bytes();
    }
    innermost_scope->log(LogLevel::info, line);
}

}  // namespace sheaf::mongo
