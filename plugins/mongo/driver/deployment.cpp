#include "driver/deployment.hpp"

#include "codec/value.hpp"
#include "driver/log.hpp"

#include <fork/fork_delay.hpp>

namespace sheaf::mongo {
namespace {

/// The driver's own five minutes would hold up a close for that long when a server freezes.
constexpr std::int32_t socket_timeout_ms = 60'000;

Owned<mongoc_uri_t, mongoc_uri_destroy> read_uri(const plugin::Option& option,
                                                 const plugin::Host& host) {
    const auto text = option.string();
    const auto refuse = [&option](const std::string& reason) {
        return option.error("\"uri\" is no valid connection string: " + reason);
    };
    if (!text.starts_with("mongodb://") && !text.starts_with("mongodb+srv://")) {
        throw refuse("it must begin with mongodb:// or mongodb+srv://");
    }
    // Otherwise a part of the password would pass for a host, and show up in errors.
    const auto first_delimiter = text.find_first_of("/?@", text.find("//") + 2);
    if (const auto at = text.rfind('@'); at != std::string::npos && at != first_delimiter) {
        throw refuse("write @, / and ? in a user name, password or option as %40, %2F and %3F");
    }
    bson_error_t error{};
    // The driver's warning quotes a part of the connection string, which may be a misplaced secret.
    const LogScope scope(&host,
                         "the driver ignores an unknown, repeated or invalid option in \"uri\"");
    Owned<mongoc_uri_t, mongoc_uri_destroy> uri(mongoc_uri_new_with_error(text.c_str(), &error));
    if (!uri) {
        // The driver's message goes on to quote the part at fault.
        const std::string reason = error.message;
        throw refuse(reason.substr(0, reason.find_first_of("\"':[")));
    }
    return uri;
}

std::string read_database(const plugin::Option& options, const mongoc_uri_t* uri) {
    const auto given = options["database"];
    const char* in_uri = mongoc_uri_get_database(uri);
    if (!given.exists() && in_uri == nullptr) {
        throw options["uri"].error("name a database, in \"database\" or in \"uri\"");
    }
    auto name = given.exists() ? given.string() : std::string(in_uri);
    constexpr std::string_view forbidden("/\\. \"$\0", 7);
    if (name.empty() || name.size() > 63 || name.find_first_of(forbidden) != std::string::npos) {
        const auto place = given.exists() ? given : options["uri"];
        throw place.error(
            "a database's name has 1 to 63 bytes, and no space, slash, dot, quote or dollar sign");
    }
    return name;
}

}  // namespace

Deployment::Deployment(const plugin::Option& options, plugin::Host host)
    : host_(host), log_commands_(options["log_commands"].boolean()) {
    const common::ForkDelay delay;
    start_driver();
    const LogScope scope(&host_);
    uri_ = read_uri(options["uri"], host_);
    database_ = read_database(options, uri_.get());
    apply_defaults(options["uri"]);
}

void Deployment::apply_defaults(const plugin::Option& option) {
    auto* uri = uri_.get();
    const auto* given = mongoc_uri_get_write_concern(uri);
    option.require(mongoc_write_concern_is_acknowledged(given),
                   "with w=0 no write could report its outcome");
    if (mongoc_write_concern_get_w(given) == MONGOC_WRITE_CONCERN_W_DEFAULT) {
        const Owned<mongoc_write_concern_t, mongoc_write_concern_destroy> concern(
            mongoc_write_concern_copy(given));
        mongoc_write_concern_set_w(concern.get(), MONGOC_WRITE_CONCERN_W_MAJORITY);
        mongoc_uri_set_write_concern(uri, concern.get());
    }

    // A stricter read, which may also be the server's default, lags behind such writes.
    if (!mongoc_write_concern_get_wmajority(mongoc_uri_get_write_concern(uri))) {
        const char* level = mongoc_read_concern_get_level(mongoc_uri_get_read_concern(uri));
        if (level != nullptr && std::string_view(level) != MONGOC_READ_CONCERN_LEVEL_LOCAL) {
            host_.log(LogLevel::warning,
                      "readConcernLevel is ignored unless w=majority: a find could miss the "
                      "caller's own write");
        }
        const Owned<mongoc_read_concern_t, mongoc_read_concern_destroy> local(
            mongoc_read_concern_new());
        mongoc_read_concern_set_level(local.get(), MONGOC_READ_CONCERN_LEVEL_LOCAL);
        mongoc_uri_set_read_concern(uri, local.get());
    }

    // A read from a secondary could miss the write that was queued ahead of it.
    if (mongoc_read_prefs_get_mode(mongoc_uri_get_read_prefs_t(uri)) != MONGOC_READ_PRIMARY) {
        host_.log(LogLevel::warning, "readPreference is ignored: all reads go to the primary");
        const Owned<mongoc_read_prefs_t, mongoc_read_prefs_destroy> primary(
            mongoc_read_prefs_new(MONGOC_READ_PRIMARY));
        mongoc_uri_set_read_prefs_t(uri, primary.get());
    }

    const auto wait = mongoc_uri_get_option_as_int32(uri, MONGOC_URI_SERVERSELECTIONTIMEOUTMS, 0);
    if (wait > 0) {
        server_wait_ = selection_ = std::chrono::milliseconds(wait);
    } else {
        mongoc_uri_set_option_as_int32(uri, MONGOC_URI_SERVERSELECTIONTIMEOUTMS,
                                       static_cast<std::int32_t>(selection_.count()));
    }
    if (mongoc_uri_get_option_as_int32(uri, MONGOC_URI_SOCKETTIMEOUTMS, 0) == 0) {
        mongoc_uri_set_option_as_int32(uri, MONGOC_URI_SOCKETTIMEOUTMS, socket_timeout_ms);
    }
    if (mongoc_uri_get_appname(uri) == nullptr) {
        mongoc_uri_set_appname(uri, "sheaf");
    }
}

mongoc_client_pool_t* Deployment::pool() {
    const std::scoped_lock lock(mutex_);
    if (pool_) {
        return pool_.get();
    }
    // For mongodb+srv:// this asks the DNS, which is why it waits for the first call.
    bson_error_t error{};
    auto* created = mongoc_client_pool_new_with_error(uri_.get(), &error);
    if (created == nullptr) {
        throw Error(ErrorCode::unavailable, error.message);
    }
    pool_.reset(created);
    mongoc_client_pool_set_error_api(created, MONGOC_ERROR_API_VERSION_2);
    if (log_commands_) {
        const Owned<mongoc_apm_callbacks_t, mongoc_apm_callbacks_destroy> callbacks(
            mongoc_apm_callbacks_new());
        mongoc_apm_set_command_started_cb(callbacks.get(), log_command);
        mongoc_client_pool_set_apm_callbacks(created, callbacks.get(), nullptr);
    }
    return pool_.get();
}

bool Deployment::is_done(std::string_view step) const {
    const std::scoped_lock lock(mutex_);
    return done_steps_.contains(step);
}

void Deployment::mark_done(std::string step) {
    const std::scoped_lock lock(mutex_);
    done_steps_.insert(std::move(step));
}

}  // namespace sheaf::mongo
