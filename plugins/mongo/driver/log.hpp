// Where the driver's messages go. It has one handler for the process, so the thread decides.
#pragma once

#include <sheaf/plugin.hpp>

#include <mongoc/mongoc.h>

namespace sheaf::mongo {

/// Sets the handler and starts the driver, once. On a thread without a scope, such as one of a host
/// that uses libmongoc itself, warnings go to standard error as usual.
void start_driver();

/// While one lives, what the driver logs on this thread goes to that host, or with none nowhere.
class LogScope {
public:
    /// `instead` takes the place of the driver's words, where those could quote a secret.
    explicit LogScope(const plugin::Host* host, const char* instead = nullptr) noexcept;
    LogScope(const LogScope&) = delete;
    LogScope& operator=(const LogScope&) = delete;
    ~LogScope();

    void log(LogLevel level, std::string_view message) const;

private:
    const plugin::Host* host_;
    const char* instead_;
    const LogScope* outer_;
};

/// A monitoring callback. It logs the command's name and collection, and none of its data.
void log_command(const mongoc_apm_command_started_t* event);

}  // namespace sheaf::mongo
