// What the response to a mutation says of each of its writes. No I/O.
#pragma once

#include "wire/response.hpp"
#include "write/change.hpp"

#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

struct Claim {
    enum class Kind : std::uint8_t {
        /// Its value says that it landed.
        done,
        /// It ran and raised no error, but its value is lost or not whole.
        ran,
        /// An update or remove whose value is null, false or 0.
        no_record,
        /// It has an error of its own, or its payload reports one.
        failed,
        /// It may have run, and the server has finished with it.
        unsure,
        // No read is needed for the rest.
        /// It provably had no effect, and the error may be a sibling's.
        not_run,
        /// It provably had no effect, and the error is final.
        refused,
        /// It may still be running.
        unknown,
    };

    const Change* change = nullptr;
    Kind kind = Kind::done;
    /// Set for all kinds but `done`.
    std::optional<Error> error{};
    /// The record in its value, and its key, which the server may have assigned.
    Record record{};
    Record key{};
    /// A read must confirm `done`, since its value would not show a failure.
    bool needs_check = false;
    /// The field's very value is null, false or 0, for which no server undoes a request.
    bool is_plain_miss = false;
    /// Its field, if that has other items too, and has run.
    const Mutation* list = nullptr;
    /// An error seems to name it among the items of its list.
    bool is_suspect = false;
    /// It stands after a failed non-null field, where most servers stop.
    bool follows_null = false;
    /// An error or an option gives reason to think that it had no effect, which the list can
    /// confirm.
    bool may_be_undone = false;
    /// A rule of the option `errors` promises that. It stands where no read can tell.
    bool promised_undone = false;
};

struct Claims {
    /// For each write, in order.
    std::vector<Claim> writes;
    /// Whether something failed, or may have, so that `done` is no proof.
    bool has_failure = false;
    /// The server turned the document down before running it.
    bool refused = false;
};

/// Whether the document should be sent again with every field skipped, to see if it fails alike.
bool may_be_invalid(const Document& document, const Response& response, const ErrorReader& errors);

/// `fails_when_skipped` is what that showed.
Claims read_claims(const std::vector<Mutation>& mutations, const Document& document,
                   const Response& response, const ErrorReader& errors, OnError on_error,
                   bool fails_when_skipped);

}  // namespace sheaf::graphql
