#include "wire/response.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::graphql {
namespace {

/// Whether another choice of siblings could avoid an error of this code.
bool may_depend_on_siblings(ErrorCode code) noexcept {
    return code != ErrorCode::overloaded && code != ErrorCode::unavailable &&
           code != ErrorCode::timeout && code != ErrorCode::closed &&
           code != ErrorCode::outcome_unknown;
}

Error as_outcome_unknown(const Error& error) {
    return {ErrorCode::outcome_unknown, error.what()};
}

/// Only a field's own error may say that a record is missing.
Error without_not_found(const Error& error) {
    return error.code() == ErrorCode::not_found ? Error(ErrorCode::backend, error.what()) : error;
}

/// An error whose path starts at a field's alias.
struct FieldError {
    Error error;
    /// The path goes on into the field's value, so the field itself ran.
    bool deep = false;
};

bool is_set(const std::optional<FieldError>& field_error) noexcept {
    return field_error.has_value();
}

class ResponseAnalyzer {
public:
    ResponseAnalyzer(const Document& document, const Response& response, const Settings& settings,
                     const http::Endpoint& endpoint)
        : document_(document),
          response_(response),
          settings_(settings),
          endpoint_(endpoint),
          count_(document.fields.size()),
          field_errors_(count_),
          analysis_{std::vector<Disposition>(count_, Disposition::complete)} {
        for (const auto& entry : response.body["errors"]) {
            record_error(entry.value);
        }
    }

    Analysis run() && {
        const auto data = response_.body["data"];
        const bool has_data = data.type() == Json::Type::object;
        const bool rolls_back = document_.writes() && settings_.on_error == OnError::rollback;
        if (response_.reply != nullptr && response_.reply->failed_as(ErrorCode::outcome_unknown) &&
            document_.writes()) {
            fail_all(*response_.reply->error);
        } else if (rolls_back && last_failed_) {
            after_rollback();
        } else if (has_data && !(rolls_back && pathless_error_)) {
            with_data(data);
        } else if (!last_failed_) {
            without_data();
        } else if (document_.writes()) {
            after_nulled_writes(data.exists());
        } else {
            after_nulled_reads();
        }
        if (count_ == 1) {
            analysis_ = {{Disposition::complete}};
        }
        return std::move(analysis_);
    }

private:
    [[nodiscard]] Error error_of(Json error, ErrorCode otherwise) const {
        return {settings_.errors.code_of(error).value_or(otherwise),
                endpoint_.redact(settings_.errors.message_of(error))};
    }

    void record_error(Json error) {
        auto step = error["path"].begin();
        const auto position = document_.position_of(step->value);
        if (!position) {
            pathless_error_ = pathless_error_
                                  ? pathless_error_
                                  : without_not_found(error_of(error, ErrorCode::backend));
            return;
        }
        const bool deep = ++step != Json::end();
        auto& field_error = field_errors_[*position];
        if (!field_error || (field_error->deep && !deep)) {
            field_error = FieldError{error_of(error, ErrorCode::backend), deep};
        }
        last_failed_ = std::max(*position, last_failed_.value_or(0));
    }

    void set_result(std::size_t position, FieldResult::Kind kind, const Error& error,
                    Disposition disposition = Disposition::complete) {
        document_.fields[position]->result = {.kind = kind, .error = error};
        analysis_.dispositions[position] = disposition;
    }

    void fail(std::size_t position, const Error& error,
              Disposition disposition = Disposition::complete) {
        set_result(position, FieldResult::Kind::failed, error, disposition);
    }

    void fail_all(const Error& error, Disposition disposition = Disposition::complete) {
        for (std::size_t position = 0; position < count_; ++position) {
            fail(position, error, disposition);
        }
    }

    /// A read's error need not be its own: siblings often share a transaction or a batch loader.
    void apply_field_error(std::size_t position) {
        const auto& [error, deep] = *field_errors_[position];
        if (!deep && error.code() == ErrorCode::not_found) {
            set_result(position, FieldResult::Kind::missing, error);
        } else if (document_.writes()) {
            set_result(position, deep ? FieldResult::Kind::lost : FieldResult::Kind::failed, error);
        } else {
            const bool unsure = may_depend_on_siblings(error.code());
            fail(position, without_not_found(error),
                 unsure ? Disposition::bisect : Disposition::complete);
        }
    }

    void with_data(Json data) {
        std::vector<Json> values(count_);
        for (const auto& [alias, value] : data) {
            if (const auto position = document_.position_of(alias)) {
                values[*position] = value;
            }
        }
        for (std::size_t position = 0; position < count_; ++position) {
            if (field_errors_[position]) {
                apply_field_error(position);
            } else {
                take_value(position, values[position]);
            }
        }
        // The only error of a reply cannot follow from another.
        if (!pathless_error_ && std::ranges::count_if(field_errors_, is_set) == 1) {
            std::ranges::fill(analysis_.dispositions, Disposition::complete);
        }
    }

    void take_value(std::size_t position, Json value) {
        auto& field = *document_.fields[position];
        // An error without a path may be the reason for any null.
        const bool doubtful =
            pathless_error_ && (value.type() == Json::Type::null ||
                                field.route->results(value).empty() || !document_.writes());
        if (value.exists() && !doubtful) {
            field.result = {.value = std::string(value.text())};
            return;
        }
        const auto error = pathless_error_.value_or(
            Error(ErrorCode::backend, "the reply leaves out " + field.route->field));
        if (document_.writes()) {
            fail(position, count_ == 1 && error.code() != ErrorCode::backend
                               ? error
                               : as_outcome_unknown(error));
        } else {
            const bool unsure = pathless_error_ && may_depend_on_siblings(error.code());
            fail(position, error, unsure ? Disposition::bisect : Disposition::complete);
        }
    }

    void after_nulled_reads() {
        for (std::size_t position = 0; position < count_; ++position) {
            if (field_errors_[position]) {
                apply_field_error(position);
            } else {
                analysis_.dispositions[position] = Disposition::resend;
            }
        }
    }

    /// Mutations run in order, so those before the one that made the data null have run. Where
    /// `data` is absent instead of null, servers differ on whether any has.
    void after_nulled_writes(bool executed) {
        const auto& cause = field_errors_[*last_failed_]->error;
        const auto description =
            std::string("a sibling's error wiped out the reply: ") + cause.what();
        const auto mode = settings_.on_error;
        for (std::size_t position = 0; position < count_; ++position) {
            const bool ran = position < *last_failed_ || mode == OnError::go_on;
            if (field_errors_[position] && (executed || !field_errors_[position]->deep)) {
                apply_field_error(position);
            } else if (!executed || pathless_error_ || (!ran && mode == OnError::unknown)) {
                fail(position, Error(ErrorCode::outcome_unknown, description));
            } else if (ran) {
                set_result(position, FieldResult::Kind::lost,
                           Error(ErrorCode::backend, description));
            } else {
                analysis_.dispositions[position] = Disposition::resend;
            }
        }
    }

    /// Errors after the first may only say that the transaction is over.
    void after_rollback() {
        const auto first = static_cast<std::size_t>(std::ranges::find_if(field_errors_, is_set) -
                                                    field_errors_.begin());
        std::ranges::fill(analysis_.dispositions, Disposition::resend);
        if (field_errors_[first]->deep) {
            fail(first, without_not_found(field_errors_[first]->error));
        } else {
            apply_field_error(first);
        }
    }

    void without_data() {
        const auto error = failure_of(response_, settings_.errors, endpoint_);
        if (document_.writes() && !nothing_ran(error)) {
            fail_all(as_outcome_unknown(error));
            return;
        }
        if (fail_invalid_variables()) {
            return;
        }
        const bool unsure = may_depend_on_siblings(error.code()) && status() != 401;
        fail_all(error, unsure ? Disposition::bisect : Disposition::complete);
        analysis_.refused = unsure && error.code() != ErrorCode::too_large;
    }

    bool fail_invalid_variables() {
        std::ranges::fill(analysis_.dispositions, Disposition::resend);
        bool any = false;
        for (const auto& entry : response_.body["errors"]) {
            if (const auto position =
                    document_.position_named_in(settings_.errors.message_of(entry.value))) {
                fail(*position, without_not_found(error_of(entry.value, ErrorCode::bad_request)));
                any = true;
            }
        }
        return any;
    }

    [[nodiscard]] int status() const noexcept {
        return response_.reply != nullptr ? response_.reply->status : 0;
    }

    /// Whether a mutation that brought no data is known to have changed nothing.
    [[nodiscard]] bool nothing_ran(const Error& error) const {
        const auto* reply = response_.reply;
        const bool executed = response_.body["data"].exists();
        if (!pathless_error_) {
            return reply != nullptr && reply->error && status() / 100 != 2 &&
                   (status() < 500 || error.code() != ErrorCode::backend);
        }
        if (status() / 100 == 4 && (!executed || status() == 400 || status() == 422)) {
            return true;
        }
        bool explained = true;
        bool located = true;
        for (const auto& entry : response_.body["errors"]) {
            const auto code = settings_.errors.code_of(entry.value);
            if (code == ErrorCode::outcome_unknown || (code == ErrorCode::backend && !executed)) {
                return false;
            }
            explained = explained && code && code != ErrorCode::backend;
            located = located && entry.value["locations"].exists();
        }
        if (executed && settings_.on_error != OnError::rollback) {
            return explained && count_ == 1;
        }
        // The standard leaves `data` out only before execution, but a crash looks the same.
        return explained || status() / 100 == 2 || (located && status() < 500);
    }

    const Document& document_;
    const Response& response_;
    const Settings& settings_;
    const http::Endpoint& endpoint_;
    std::size_t count_;
    std::vector<std::optional<FieldError>> field_errors_;
    std::optional<std::size_t> last_failed_;
    /// The first error that names no field.
    std::optional<Error> pathless_error_;
    Analysis analysis_;
};

}  // namespace

Analysis analyze(const Document& document, const Response& response, const Settings& settings,
                 const http::Endpoint& endpoint) {
    return ResponseAnalyzer(document, response, settings, endpoint).run();
}

Error failure_of(const Response& response, const ErrorRules& rules,
                 const http::Endpoint& endpoint) {
    const auto* reply = response.reply;
    const auto first = response.body["errors"].begin()->value;
    const bool has_status = reply != nullptr && reply->error;
    if (!first.exists()) {
        return has_status ? without_not_found(*reply->error)
                          : Error(ErrorCode::backend,
                                  "expected a GraphQL response, but the server answered: " +
                                      endpoint.redact(reply != nullptr ? reply->body
                                                                       : response.body.text()));
    }
    auto code = rules.code_of(first).value_or(ErrorCode::backend);
    auto description = endpoint.redact(rules.message_of(first));
    if (has_status) {
        // 400 and 500 say little, so the error's own code may know better.
        const auto own = reply->error->code();
        const bool vague = own == ErrorCode::bad_request || own == ErrorCode::backend;
        code = vague && code != ErrorCode::backend ? code : own;
        description = "HTTP " + std::to_string(reply->status) + ": " + description;
    }
    return without_not_found(Error(code, description));
}

}  // namespace sheaf::graphql
