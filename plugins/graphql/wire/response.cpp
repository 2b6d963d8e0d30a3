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

Error in_doubt(const Error& error) {
    return {ErrorCode::outcome_unknown, error.what()};
}

/// Only a field's own error may say that a record is missing.
Error never_missing(const Error& error) {
    return error.code() == ErrorCode::not_found ? Error(ErrorCode::backend, error.what()) : error;
}

/// An error whose path starts at a field's alias.
struct Blame {
    Error error;
    /// The path goes on into the field's value, so the field itself ran.
    bool deep = false;
};

bool is_set(const std::optional<Blame>& blame) noexcept {
    return blame.has_value();
}

class Examiner {
public:
    Examiner(const Document& document, const Response& response, const Settings& settings,
             const http::Endpoint& endpoint)
        : document_(document),
          response_(response),
          settings_(settings),
          endpoint_(endpoint),
          count_(document.fields.size()),
          blames_(count_),
          findings_{std::vector<Fate>(count_, Fate::answered)} {
        for (const auto& entry : response.body["errors"]) {
            note(entry.value);
        }
    }

    Findings run() && {
        const auto data = response_.body["data"];
        const bool has_data = data.type() == Json::Type::object;
        const bool rolls_back = document_.writes() && settings_.on_error == OnError::rollback;
        if (response_.reply != nullptr && response_.reply->failed_as(ErrorCode::outcome_unknown) &&
            document_.writes()) {
            fail_all(*response_.reply->error);
        } else if (rolls_back && last_blamed_) {
            after_rollback();
        } else if (has_data && !(rolls_back && stray_)) {
            with_data(data);
        } else if (!last_blamed_) {
            without_data();
        } else if (document_.writes()) {
            after_wiped_writes(data.exists());
        } else {
            after_wiped_reads();
        }
        if (count_ == 1) {
            findings_ = {{Fate::answered}};
        }
        return std::move(findings_);
    }

private:
    [[nodiscard]] Error error_of(Json error, ErrorCode otherwise) const {
        return {settings_.errors.code_of(error).value_or(otherwise),
                endpoint_.redact(settings_.errors.words_of(error))};
    }

    void note(Json error) {
        auto step = error["path"].begin();
        const auto position = document_.position_of(step->value);
        if (!position) {
            stray_ = stray_ ? stray_ : never_missing(error_of(error, ErrorCode::backend));
            return;
        }
        const bool deep = ++step != Json::end();
        auto& blame = blames_[*position];
        if (!blame || (blame->deep && !deep)) {
            blame = Blame{error_of(error, ErrorCode::backend), deep};
        }
        last_blamed_ = std::max(*position, last_blamed_.value_or(0));
    }

    void set(std::size_t position, Answer::Kind kind, const Error& error,
             Fate fate = Fate::answered) {
        document_.fields[position]->answer = {.kind = kind, .error = error};
        findings_.fates[position] = fate;
    }

    void fail(std::size_t position, const Error& error, Fate fate = Fate::answered) {
        set(position, Answer::Kind::failed, error, fate);
    }

    void fail_all(const Error& error, Fate fate = Fate::answered) {
        for (std::size_t position = 0; position < count_; ++position) {
            fail(position, error, fate);
        }
    }

    /// A read's error need not be its own: siblings often share a transaction or a batch loader.
    void accuse(std::size_t position) {
        const auto& [error, deep] = *blames_[position];
        if (!deep && error.code() == ErrorCode::not_found) {
            set(position, Answer::Kind::missing, error);
        } else if (document_.writes()) {
            set(position, deep ? Answer::Kind::lost : Answer::Kind::failed, error);
        } else {
            const bool unsure = may_depend_on_siblings(error.code());
            fail(position, never_missing(error), unsure ? Fate::suspect : Fate::answered);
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
            if (blames_[position]) {
                accuse(position);
            } else {
                take(position, values[position]);
            }
        }
        // The only error of a reply cannot follow from another.
        if (!stray_ && std::ranges::count_if(blames_, is_set) == 1) {
            std::ranges::fill(findings_.fates, Fate::answered);
        }
    }

    void take(std::size_t position, Json value) {
        auto& field = *document_.fields[position];
        // An error without a path may be the reason for any null.
        const bool doubtful =
            stray_ && (value.type() == Json::Type::null || field.route->results(value).empty() ||
                       !document_.writes());
        if (value.exists() && !doubtful) {
            field.answer = {.value = std::string(value.text())};
            return;
        }
        const auto error = stray_.value_or(
            Error(ErrorCode::backend, "the reply leaves out " + field.route->field));
        if (document_.writes()) {
            fail(position,
                 count_ == 1 && error.code() != ErrorCode::backend ? error : in_doubt(error));
        } else {
            const bool unsure = stray_ && may_depend_on_siblings(error.code());
            fail(position, error, unsure ? Fate::suspect : Fate::answered);
        }
    }

    void after_wiped_reads() {
        for (std::size_t position = 0; position < count_; ++position) {
            if (blames_[position]) {
                accuse(position);
            } else {
                findings_.fates[position] = Fate::again;
            }
        }
    }

    /// Mutations run in order, so those before the one that wiped out the data have run. Where
    /// `data` is absent instead of null, servers differ on whether any has.
    void after_wiped_writes(bool executed) {
        const auto& cause = blames_[*last_blamed_]->error;
        const auto words = std::string("a sibling's error wiped out the reply: ") + cause.what();
        const auto mode = settings_.on_error;
        for (std::size_t position = 0; position < count_; ++position) {
            const bool ran = position < *last_blamed_ || mode == OnError::go_on;
            if (blames_[position] && (executed || !blames_[position]->deep)) {
                accuse(position);
            } else if (!executed || stray_ || (!ran && mode == OnError::unknown)) {
                fail(position, Error(ErrorCode::outcome_unknown, words));
            } else if (ran) {
                set(position, Answer::Kind::lost, Error(ErrorCode::backend, words));
            } else {
                findings_.fates[position] = Fate::again;
            }
        }
    }

    /// Errors after the first may only say that the transaction is over.
    void after_rollback() {
        const auto first =
            static_cast<std::size_t>(std::ranges::find_if(blames_, is_set) - blames_.begin());
        std::ranges::fill(findings_.fates, Fate::again);
        if (blames_[first]->deep) {
            fail(first, never_missing(blames_[first]->error));
        } else {
            accuse(first);
        }
    }

    void without_data() {
        const auto error = failure_of(response_, settings_.errors, endpoint_);
        if (document_.writes() && !nothing_ran(error)) {
            fail_all(in_doubt(error));
            return;
        }
        if (blame_variables()) {
            return;
        }
        const bool unsure = may_depend_on_siblings(error.code()) && status() != 401;
        fail_all(error, unsure ? Fate::suspect : Fate::answered);
        findings_.refused = unsure && error.code() != ErrorCode::too_large;
    }

    bool blame_variables() {
        std::ranges::fill(findings_.fates, Fate::again);
        bool any = false;
        for (const auto& entry : response_.body["errors"]) {
            if (const auto position = document_.blamed_by(settings_.errors.words_of(entry.value))) {
                fail(*position, never_missing(error_of(entry.value, ErrorCode::bad_request)));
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
        if (!stray_) {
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
    std::vector<std::optional<Blame>> blames_;
    std::optional<std::size_t> last_blamed_;
    /// The first error that names no field.
    std::optional<Error> stray_;
    Findings findings_;
};

}  // namespace

Findings examine(const Document& document, const Response& response, const Settings& settings,
                 const http::Endpoint& endpoint) {
    return Examiner(document, response, settings, endpoint).run();
}

Error failure_of(const Response& response, const ErrorRules& rules,
                 const http::Endpoint& endpoint) {
    const auto* reply = response.reply;
    const auto first = response.body["errors"].begin()->value;
    const bool has_status = reply != nullptr && reply->error;
    if (!first.exists()) {
        return has_status ? never_missing(*reply->error)
                          : Error(ErrorCode::backend,
                                  "expected a GraphQL response, but the server answered: " +
                                      endpoint.redact(reply != nullptr ? reply->body
                                                                       : response.body.text()));
    }
    auto code = rules.code_of(first).value_or(ErrorCode::backend);
    auto words = endpoint.redact(rules.words_of(first));
    if (has_status) {
        // 400 and 500 say little, so the error's own code may know better.
        const auto own = reply->error->code();
        const bool vague = own == ErrorCode::bad_request || own == ErrorCode::backend;
        code = vague && code != ErrorCode::backend ? code : own;
        words = "HTTP " + std::to_string(reply->status) + ": " + words;
    }
    return never_missing(Error(code, words));
}

}  // namespace sheaf::graphql
