#include "write/single.hpp"

#include "wire/keys.hpp"
#include "write/evidence.hpp"
#include "write/preview.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::rest {
namespace {

std::optional<std::string> key_in_location(const http::Reply& reply) {
    auto location = reply.header("location").value_or("");
    location = location.substr(0, location.find_first_of("?#"));
    location = location.substr(0, location.find_last_not_of('/') + 1);
    auto key = http::percent_decode(http::split(location, '/').back());
    return key.empty() ? std::nullopt : std::optional(std::move(key));
}

bool mentions_duplicate(std::string_view words) {
    // The last is SQL's code for a unique violation.
    constexpr std::array hints{"duplicate", "unique", "already", "\"23505\""};
    const auto text = common::lower_case(words);
    return std::ranges::any_of(hints, [&](auto hint) { return text.find(hint) != text.npos; });
}

/// A server that trims the key in a body would apply the write to another record. Such a server
/// trims a filter's value too, which a read can show.
Task<> require_untrimmed(const Resource& resource, std::string_view key) {
    const auto& query = resource.routes().query;
    if (query.eq.empty()) {
        co_return;
    }
    const auto filter = parameter(fill(query.eq, "{field}", resource.key_field()), key);
    const auto reply = co_await resource.get(with_query(resource.target(query.path), filter));
    const auto page = resource.page(reply, true);
    if (reply.error && is_transient(*reply.error)) {
        throw Error(*reply.error);
    }
    if (!page || page->rows.size() != 1 || page->rows.front().key != key) {
        throw Error(ErrorCode::unsupported,
                    "the server may trim the spaces around this key, and write to another record");
    }
}

}  // namespace

std::string RecordWriter::body_of(std::string_view fields) const {
    return common::nest(resource_.routes().envelope.body, resource_.record(fields, target_.op));
}

Task<http::Reply> RecordWriter::send(std::string method, std::string target,
                                     std::string body) const {
    http::Request request{
        .method = std::move(method), .target = std::move(target), .body = std::move(body)};
    auto sending = batch_ != nullptr ? batch_->send(target_.op, std::move(request))
                                     : resource_.send(std::move(request));
    auto reply = co_await std::move(sending);
    const auto type = resource_.record_type();
    if (reply.status == 409 && !type.empty() &&
        reply.body.find("type (" + type + ")") != std::string::npos) {
        throw resource_.option_error("envelope.type", reply.error->what());
    }
    if (reply.status == 415 || reply.status == 428) {
        throw resource_.option_error(reply.status == 415 ? "headers" : "method_headers",
                                     reply.error->what());
    }
    co_return reply;
}

Task<std::string> RecordWriter::create() const {
    if (target_.item && is_create(target_.op)) {
        throw Error(ErrorCode::conflict, "the key is taken");
    }
    if (target_.op.has_key() && resource_.facts().keeps_keys == false) {
        throw Error(ErrorCode::unsupported,
                    "the server assigns keys itself, so create the item without one");
    }
    auto reply = co_await send("POST", resource_.target(resource_.routes().path),
                               body_of(target_.op.item()));
    if (reply.error) {
        const auto error = co_await diagnose_create_error(reply);
        throw Error(error);
    }
    co_return co_await stored_by(std::move(reply), target_.op.item());
}

Task<std::optional<std::string>> RecordWriter::patch(std::string fields) const {
    auto reply = co_await change(OpType::update, fields);
    if (!reply) {
        co_return std::nullopt;
    }
    co_return co_await stored_by(std::move(*reply), fields);
}

Task<std::optional<std::string>> RecordWriter::put(std::string item) const {
    auto reply = co_await change(OpType::upsert, item);
    if (!reply) {
        co_return std::nullopt;
    }
    co_return co_await stored_by(std::move(*reply), item);
}

Task<std::optional<std::string>> RecordWriter::put_new() const {
    const auto key = key_of(resource_, target_.op);
    auto path = target_.path;
    if (!resource_.item_target(key) || has_path_steps(key.text)) {
        co_return std::nullopt;
    }
    if (path == Destination::unknown && target_.is_absent && !is_canonical(key.text)) {
        const auto read = co_await get_by_path(resource_, key);
        path = read.destination;
    }
    if (path == Destination::elsewhere) {
        co_return std::nullopt;
    }
    auto reply = co_await send("PUT", *resource_.item_target(key), body_of(target_.op.item()));
    if (resource_.says_missing(reply) || reply.status == 412 ||
        reply.failed_as(ErrorCode::unsupported)) {
        co_return std::nullopt;
    }
    if (reply.error) {
        throw Error(*reply.error);
    }
    co_return co_await stored_by(std::move(reply), target_.op.item());
}

Task<bool> RecordWriter::remove() const {
    const auto reply = co_await change(OpType::remove, "");
    const auto row = reply ? resource_.row(*reply) : std::nullopt;
    if (row && is_suspect(resource_, *row, target_)) {
        const bool gone = co_await is_gone(*reply);
        if (!gone) {
            throw resource_.reported_error(row->complaint->status, row->text);
        }
    }
    co_return reply.has_value();
}

/// Nothing if the record is absent.
Task<std::optional<http::Reply>> RecordWriter::change(OpType type, std::string fields) const {
    if (target_.is_absent) {
        co_return std::nullopt;
    }
    const bool names_key = Json(fields)[resource_.key_field()].exists() ||
                           (!fields.empty() && !resource_.routes().envelope.fields.empty());
    if (names_key && common::has_padding(target_.key)) {
        co_await require_untrimmed(resource_, target_.key);
    }
    if (target_.item && target_.path != Destination::record) {
        co_return co_await change_as_list(type, std::move(fields));
    }
    const std::string method = type == OpType::remove   ? "DELETE"
                               : type == OpType::update ? "PATCH"
                                                        : "PUT";
    auto body = fields.empty() ? std::string() : body_of(fields);
    auto reply = co_await send(method, *resource_.item_target(key_of(resource_, target_.op)),
                               std::move(body));
    if (resource_.says_missing(reply) || reply.status == 412) {
        const bool gone = co_await is_gone(reply);
        if (gone) {
            co_return std::nullopt;
        }
    }
    if (reply.failed_as(ErrorCode::not_found)) {
        throw Error(ErrorCode::unsupported,
                    "the record exists, but the server has no " + method +
                        " for it, or does not let this client use it: " + reply.error->what());
    }
    if (reply.error) {
        throw Error(*reply.error);
    }
    co_return reply;
}

/// For a record that its path does not reach.
Task<http::Reply> RecordWriter::change_as_list(OpType type, std::string fields) const {
    const Error unreachable(ErrorCode::unsupported,
                            "the server cannot take this key in a path, and the collection has no "
                            "route for many records that can carry it");
    if (route_for(resource_.routes(), type) == nullptr) {
        throw Error(unreachable);
    }
    const ChangeRoute route(resource_, type);
    route.require_harmless();
    if (route.has_filter()) {
        const auto rows = co_await route.preview(std::vector(1, key_of(resource_, target_.op)));
        if (!rows || rows->empty()) {
            throw Error(unreachable);
        }
    }
    auto packed = route.requests(Ops(1, target_.op), std::span(&fields, 1), 1);
    if (packed.lists.empty()) {
        throw Error(unreachable);
    }
    auto reply = co_await resource_.send(std::move(packed.lists.front().request));
    if (reply.error) {
        throw route_error(reply);
    }
    if (type == OpType::remove) {
        const bool gone = co_await is_gone(reply);
        if (!gone) {
            throw Error(ErrorCode::backend,
                        "the server accepted the request, but the record stays");
        }
    }
    co_return reply;
}

/// Whether the record is absent, after this reply to a write.
Task<bool> RecordWriter::is_gone(const http::Reply& reply) const {
    try {
        const auto item = co_await find(resource_, target_.op);
        co_return !item;
    } catch (const Error& error) {
        if (!reply.error) {
            throw read_back_error(error);
        }
        // A client that may not read has only the server's word, if that is a plain 404.
        if (target_.item || !reply.failed_as(ErrorCode::not_found) ||
            (error.code() != ErrorCode::unauthorized && error.code() != ErrorCode::unsupported)) {
            throw;
        }
    }
    co_return true;
}

/// Throws unless a row in the reply is the record that was named.
Task<> RecordWriter::check_row(const Row& row) const {
    if (is_suspect(resource_, row, target_)) {
        bool is_stored = false;
        try {
            is_stored = co_await is_record(resource_, row);
        } catch (const Error& error) {
            throw read_back_error(error);
        }
        if (!is_stored) {
            throw resource_.reported_error(row.complaint->status, row.text);
        }
    }
    if (target_.op.has_key() && row.key != target_.key) {
        // A server that only trims a key, or changes its case, still keeps others.
        const bool is_tidied = common::lower_case(target_.key).find(common::lower_case(row.key)) !=
                                   std::string::npos &&
                               !is_canonical(target_.key);
        if (!target_.item && !is_tidied && !target_.key.empty()) {
            resource_.facts().keeps_keys = false;
        }
        throw Error(ErrorCode::outcome_unknown,
                    "the server answered with the record " +
                        quote(resource_.endpoint().redact(row.key)) +
                        "; if it assigns keys itself, create the item without one");
    }
}

/// The record after a write that succeeded: from its reply, or else read back.
Task<std::string> RecordWriter::stored_by(http::Reply reply, std::string_view sent) const {
    const auto op = target_.op;
    auto row = resource_.row(reply);
    auto page = row ? std::nullopt : resource_.page(reply);
    if (page && page->rows.size() == 1) {
        row = std::move(page->rows.front());
    } else if (page && !page->failures.empty()) {
        throw resource_.reported_error(page->failures.front().status, page->failures.front().text);
    }
    if (row) {
        co_await check_row(*row);
        co_return std::move(row->text);
    }
    std::optional<std::string> item;
    std::optional<Error> cause;
    const FilterValue assigned{key_in_location(reply).value_or("")};
    try {
        if (op.has_key()) {
            item = co_await find(resource_, op);
        } else if (resource_.item_target(assigned)) {
            auto read = co_await get_by_path(resource_, assigned);
            item = std::move(read.item);
        }
        if (!item && !op.has_key() && !reply.body.empty()) {
            cause = resource_.item_error(reply);
        }
    } catch (const Error& error) {
        cause = error;
    }
    if (!item) {
        throw read_back_error(cause);
    }
    // A list of the changed records that is empty, as where row-level security allows only reading.
    if (page && page->rows.empty() &&
        !common::holds_fields(Json(*item), Json(sent), op.key_field())) {
        throw Error(ErrorCode::backend, "the server accepted the request, but changed no record");
    }
    co_return std::move(*item);
}

/// Many servers report a taken key as 400 or 500. The record's presence tells.
Task<Error> RecordWriter::diagnose_create_error(const http::Reply& reply) const {
    const auto op = target_.op;
    if (reply.failed_as(ErrorCode::not_found)) {
        co_return resource_.list_error(reply);
    }
    const auto error = *reply.error;
    const bool crashed = reply.status == 500 && reply.failed_as(ErrorCode::backend);
    const bool says_so = mentions_duplicate(reply.body);
    if (!op.has_key() || !(crashed || (says_so && reply.failed_as(ErrorCode::bad_request)))) {
        co_return error;
    }
    Lookups lookups(1, KeyLookup(op));
    co_await look_up(resource_, lookups);
    const auto& existing = lookups.front().item;
    if (!existing) {
        co_return error;
    }
    // The server may also have stored this very item, and failed afterwards.
    const bool same_fields =
        !says_so && common::holds_fields(Json(*existing), Json(op.item()), resource_.key_field());
    co_return Error(same_fields ? ErrorCode::outcome_unknown : ErrorCode::conflict, error.what());
}

}  // namespace sheaf::rest
