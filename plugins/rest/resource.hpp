// One collection of the API, as one hook call sees it.
#pragma once

#include "facts.hpp"
#include "options/routes.hpp"
#include "shared_tasks.hpp"
#include "wire/filter.hpp"
#include "wire/rows.hpp"

#include <http/client.hpp>
#include <http/task.hpp>

#include <sheaf/plugin.hpp>

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::rest {

using http::for_each_concurrently;
using http::or_fail;
using http::Task;
using plugin::Operation;
using Ops = std::vector<Operation>;

/// What an instance's calls share.
struct Api {
    plugin::Host host;
    RouteTable routes;
    std::map<std::pair<const http::Endpoint*, std::string>, Facts> facts;
    http::Client client;
};

/// The first rows of the unfiltered list, or why there are none.
struct Sample {
    std::vector<Row> rows;
    /// It has an error if the list could not be read.
    http::Reply reply;
};

class Resource {
public:
    /// The collection of `op`, which is one of the call's.
    Resource(Api& api, http::SharedCall call, Operation op);
    [[nodiscard]] Resource of(Operation op) const { return {*api_, call_, op}; }

    [[nodiscard]] const Routes& routes() const noexcept { return *routes_; }
    [[nodiscard]] Facts& facts() const noexcept { return *facts_; }
    [[nodiscard]] std::string_view name() const noexcept { return name_; }
    [[nodiscard]] std::string_view key_field() const noexcept { return key_field_; }
    [[nodiscard]] const http::Endpoint& endpoint() const noexcept { return *endpoint_; }
    [[nodiscard]] int max_retries() const noexcept { return api_->client.options().retries.max; }

    // These two are shared within the call, until it writes.
    [[nodiscard]] SharedTasks<Sample>& samples() const noexcept { return samples_; }
    [[nodiscard]] SharedTasks<bool>& checks() const noexcept { return checks_; }

    /// A route's path as a request's target.
    [[nodiscard]] std::string target(std::string_view path) const;
    /// Nothing if the key cannot stand in a path.
    [[nodiscard]] std::optional<std::string> item_target(const FilterValue& key) const;
    /// A key as a filter takes it. Nothing if the collection's keys are of a type that it is not.
    [[nodiscard]] std::optional<FilterValue> typed_key(std::string_view key, bool is_integer) const;
    /// The same, but such a key is text.
    [[nodiscard]] FilterValue key_value(std::string_view key, bool is_integer) const {
        return typed_key(key, is_integer).value_or(FilterValue{std::string(key)});
    }
    /// The parameters that ask for a page of at most this size, and for the total.
    [[nodiscard]] std::string page_query(std::optional<std::size_t> size = std::nullopt,
                                         bool with_total = true) const;
    /// `fields` in the collection's envelope, without its `body`.
    [[nodiscard]] std::string record(std::string_view fields, Operation op) const;
    /// The `type` that goes into that envelope.
    [[nodiscard]] std::string record_type() const;

    /// Adds the collection's `method_headers`.
    void add_headers(http::Request& request) const;
    /// A write that is answered with 2xx and an error object comes back as failed.
    Task<http::Reply> send(http::Request request) const;
    Task<http::Reply> get(std::string target) const;
    /// Sets the error of a write's reply that says, in its body or by a redirect, that it failed.
    void check_write(http::Reply& reply) const;
    /// Slows the origin down, after a 429 inside a 2xx.
    void report_rate_limit(std::string_view retry_after = {}) const;

    /// The body; missing unless it is valid JSON.
    [[nodiscard]] Json json(const http::Reply& reply) const;
    /// With `guess`, it also takes a list that is not where the option `rows` says.
    [[nodiscard]] std::optional<Page> page(const http::Reply& reply, bool guess = false) const;
    [[nodiscard]] std::optional<Row> row(const http::Reply& reply) const;
    /// Whether the reply to a request on a record's path may mean that there is no such record.
    [[nodiscard]] bool says_missing(const http::Reply& reply) const;

    /// The error of a reply that failed, or that holds no list of rows, or no record.
    [[nodiscard]] Error list_error(const http::Reply& reply) const;
    [[nodiscard]] Error item_error(const http::Reply& reply) const;
    /// The error that a part of a 2xx reply reports. `status` may be 0.
    [[nodiscard]] Error reported_error(int status, std::string_view words) const;
    /// A `config` error: `option` of this collection is wrong or missing, as `why` explains.
    [[nodiscard]] Error option_error(std::string_view option, const std::string& why) const;
    /// Logs each message once.
    void warn(const std::string& message) const;

private:
    [[nodiscard]] Error key_error() const;
    [[nodiscard]] std::string quote_reply(const http::Reply& reply) const;

    Api* api_;
    http::SharedCall call_;
    std::string_view name_;
    std::string_view key_field_;
    const Routes* routes_;
    const http::Endpoint* endpoint_;
    Facts* facts_;
    mutable SharedTasks<Sample> samples_;
    mutable SharedTasks<bool> checks_;
};

/// Whether an error says that the server could not be asked, rather than what it thinks.
bool is_transient(const Error& error) noexcept;

/// Whether a request for many failed in a way that one of them alone may have caused.
bool may_stem_from_one_entry(const http::Reply& reply) noexcept;

/// The error of a route that names no record, where 404 cannot mean that one is absent.
Error route_error(const http::Reply& reply);

}  // namespace sheaf::rest
