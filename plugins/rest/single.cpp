#include "single.hpp"

#include "lists.hpp"
#include "lookup.hpp"

#include <sheaf/sdk/bulk.hpp>
#include <sheaf/sdk/edit.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::rest {
namespace {

/// A write to a record that exists: its own method, and the many-keys route that can stand in.
struct RecordWrite {
    const char* method;
    const char* option;
    const std::optional<ListRoute>* route;
    std::string_view body;
};

http::Request as_list_of_one(const Resource& resource, Operation op,
                             const RecordWrite& record_write) {
    if (const auto& route = *record_write.route) {
        const bool as_item = route->style == Style::body && !record_write.body.empty();
        const std::array entries{as_item ? keyed_item(*route, op, record_write.body)
                                         : key_entry(*route, op.key(), op.key_is_integer())};
        const ListShape shape{.route = &*route,
                              .field = resource.key_field(),
                              .body = std::string(record_write.body),
                              .writes = true};
        if (auto packed = pack(resource, shape, entries); !packed.lists.empty()) {
            return std::move(packed.lists.front().request);
        }
    }
    throw Error(ErrorCode::unsupported, std::string("the server cannot take this key in a path, "
                                                    "and the collection has no `") +
                                            record_write.option + "` route that can carry it");
}

/// Once a proxy has tidied it, DELETE /todos/%2E is DELETE /todos/. A GET shows that harmlessly.
Task<bool> path_leads_to_record(const Resource& resource, Operation op) {
    try {
        const auto existing = co_await get(resource, op.key());
        co_return existing.has_value();
    } catch (const Error& error) {
        const bool wrong_route =
            error.code() == ErrorCode::unsupported || error.code() == ErrorCode::bad_request;
        if (!wrong_route || !resource.routes().fetch) {
            throw;
        }
    }
    co_return false;
}

/// Nothing if the record is absent.
Task<std::optional<http::Reply>> send_change(const Resource& resource, Operation op,
                                             const RecordWrite& record_write) {
    const auto safety = resource.path_safety(op.key());
    bool by_path = safety == PathSafety::safe;
    if (safety == PathSafety::risky) {
        by_path = co_await path_leads_to_record(resource, op);
    }
    http::Request request{.method = record_write.method,
                          .target = resource.item_target(op.key()),
                          .body = std::string(record_write.body)};
    if (!by_path) {
        if (safety == PathSafety::risky && !resource.routes().fetch) {
            co_return std::nullopt;
        }
        const auto existing = co_await find(resource, op);
        if (!existing) {
            co_return std::nullopt;
        }
        request = as_list_of_one(resource, op, record_write);
    }
    auto reply = co_await resource.send(std::move(request));
    if (by_path && reply.failed_as(ErrorCode::not_found)) {
        co_return std::nullopt;
    }
    if (reply.error) {
        throw route_error(reply);
    }
    co_return reply;
}

std::optional<std::string> key_in_location(const http::Reply& reply) {
    auto location = reply.header("location").value_or("");
    location = location.substr(0, location.find_first_of("?#"));
    location = location.substr(0, location.find_last_not_of('/') + 1);
    auto key = http::percent_decode(http::split(location, '/').back());
    return key.empty() ? std::nullopt : std::optional(std::move(key));
}

/// The record after a write that succeeded: from its reply, or else read back.
Task<std::string> stored_by(const Resource& resource, Operation op, const http::Reply& reply) {
    const auto body = resource.json(reply);
    if (const auto row = read_row(body, resource.routes(), resource.key_field())) {
        co_return std::string(row->text);
    }
    if (const auto page = resource.page(reply);
        page && page->rows.size() == 1 && (!op.has_key() || page->rows.front().key == op.key())) {
        co_return std::string(page->rows.front().text);
    }
    std::optional<std::string> item;
    std::optional<Error> cause;
    const auto assigned = key_in_location(reply);
    try {
        if (op.has_key()) {
            item = co_await find(resource, op);
        } else if (assigned) {
            item = co_await get(resource, *assigned);
        }
    } catch (const Error& error) {
        cause = error;
    }
    if (!item) {
        throw read_back_error(cause);
    }
    co_return std::move(*item);
}

bool mentions_duplicate(std::string text) {
    std::ranges::transform(text, text.begin(), [](char c) {
        return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    });
    constexpr std::array hints{"duplicate", "unique", "already"};
    return std::ranges::any_of(hints, [&](auto hint) { return text.find(hint) != text.npos; });
}

/// Many servers report a taken key as 400 or 500. The record's presence tells.
Task<Error> diagnose_create_error(const Resource& resource, Operation op,
                                  const http::Reply& reply) {
    const auto error = route_error(reply);
    const bool crashed = reply.status == 500 && reply.failed_as(ErrorCode::backend);
    const bool says_so = mentions_duplicate(reply.body);
    if (!op.has_key() || !(crashed || (says_so && reply.failed_as(ErrorCode::bad_request)))) {
        co_return error;
    }
    std::vector<KeyLookup> lookups(1, KeyLookup(op));
    co_await look_up(resource, lookups);
    const auto& existing = lookups.front().item;
    if (!existing) {
        co_return error;
    }
    // The server may also have stored this very item, and failed afterwards.
    const bool same_fields =
        !says_so && holds_fields(Json(*existing), Json(op.item()), resource.key_field());
    co_return Error(same_fields ? ErrorCode::outcome_unknown : ErrorCode::conflict, error.what());
}

Task<std::string> post(const Resource& resource, Operation op) {
    const http::Request request{.method = "POST",
                                .target = resource.target(resource.routes().path),
                                .body = std::string(op.item())};
    const auto reply = co_await resource.send(request);
    if (reply.error) {
        const auto error = co_await diagnose_create_error(resource, op, reply);
        throw Error(error);
    }
    co_return co_await stored_by(resource, op, reply);
}

Task<std::string> upsert(const Resource& resource, Operation op) {
    // On many servers PUT only replaces. If another client then wins the race to create, PUT works.
    for (bool raced = false;; raced = true) {
        const auto reply = co_await replace(resource, op, op.item());
        if (reply) {
            co_return co_await stored_by(resource, op, *reply);
        }
        try {
            co_return co_await post(resource, op);
        } catch (const Error& error) {
            if (raced || error.code() != ErrorCode::conflict) {
                throw;
            }
        }
    }
}

}  // namespace

Task<std::string> create(const Resource& resource, Operation op) {
    if (op.has_key() && resource.routes().check_conflicts) {
        const auto existing = co_await find(resource, op);
        if (existing) {
            throw Error(ErrorCode::conflict, "the key is taken");
        }
    }
    co_return co_await post(resource, op);
}

Task<std::optional<http::Reply>> patch(const Resource& resource, Operation op,
                                       std::string_view fields) {
    const RecordWrite record_write{"PATCH", "update", &resource.routes().update, fields};
    co_return co_await send_change(resource, op, record_write);
}

Task<std::optional<http::Reply>> replace(const Resource& resource, Operation op,
                                         std::string_view item) {
    const RecordWrite record_write{"PUT", "upsert", &resource.routes().upsert, item};
    co_return co_await send_change(resource, op, record_write);
}

Task<bool> remove(const Resource& resource, Operation op) {
    const RecordWrite record_write{"DELETE", "remove", &resource.routes().remove, {}};
    const auto reply = co_await send_change(resource, op, record_write);
    co_return reply.has_value();
}

Task<> write(const Resource& resource, Operation op) {
    std::string item;
    if (op.type() == OpType::remove) {
        co_await remove(resource, op);
    } else if (op.type() == OpType::upsert) {
        item = co_await upsert(resource, op);
    } else if (op.type() == OpType::update) {
        const auto reply = co_await patch(resource, op, op.item());
        if (!reply) {
            throw Error(ErrorCode::not_found, "the server has no such record");
        }
        item = co_await stored_by(resource, op, *reply);
    } else {
        item = co_await create(resource, op);
    }
    resolve_write(op, item);
}

Task<> serve_write(const Resource& resource, Operation op) {
    if (!op.resolved()) {
        co_await or_fail(op, write(resource, op));
    }
}

void resolve_write(Operation op, std::string_view item) {
    if (op.type() == OpType::remove) {
        op.set_result(std::nullopt);
    } else if (op.type() == OpType::bulk_insert) {
        plugin::resolve_bulk_insert(op, item);
    } else {
        op.set_result(item);
    }
}

std::string keyed_item(const ListRoute& route, Operation op, std::string_view fields) {
    const Json json(fields);
    if (!op.has_key() || json[op.key_field()].exists()) {
        return std::string(fields);
    }
    return plugin::with_member(json, op.key_field(),
                               key_json(route, op.key(), op.key_is_integer()));
}

Error read_back_error(const std::optional<Error>& cause) {
    return {ErrorCode::outcome_unknown,
            std::string("the server accepted the write without returning the record, and ") +
                (cause ? std::string("reading it back failed: ") + cause->what()
                       : "it cannot be found")};
}

}  // namespace sheaf::rest
