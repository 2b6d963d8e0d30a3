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
struct Change {
    const char* method;
    const char* option;
    const std::optional<ListRoute>* route;
    std::string_view body;
};

http::Request as_list_of_one(const Resource& resource, Operation op, const Change& change) {
    if (const auto& route = *change.route) {
        const bool as_item = route->style == Style::body && !change.body.empty();
        const std::array entries{as_item ? keyed_item(*route, op, change.body)
                                         : key_entry(*route, op.key(), op.key_is_integer())};
        const ListShape shape{.route = &*route,
                              .field = resource.key_field(),
                              .body = std::string(change.body),
                              .writes = true};
        if (auto packing = pack(resource, shape, entries); !packing.parcels.empty()) {
            return std::move(packing.parcels.front().request);
        }
    }
    throw Error(ErrorCode::unsupported, std::string("the server cannot take this key in a path, "
                                                    "and the collection has no `") +
                                            change.option + "` route that can carry it");
}

/// Once a proxy has tidied it, DELETE /todos/%2E is DELETE /todos/. A GET shows that harmlessly.
Task<bool> path_leads_to_record(const Resource& resource, Operation op) {
    try {
        const auto there = co_await get(resource, op.key());
        co_return there.has_value();
    } catch (const Error& error) {
        const bool astray =
            error.code() == ErrorCode::unsupported || error.code() == ErrorCode::bad_request;
        if (!astray || !resource.routes().fetch) {
            throw;
        }
    }
    co_return false;
}

/// Nothing if the record is absent.
Task<std::optional<http::Reply>> send_change(const Resource& resource, Operation op,
                                             const Change& change) {
    const auto reach = resource.reach(op.key());
    bool by_path = reach == Reach::direct;
    if (reach == Reach::risky) {
        by_path = co_await path_leads_to_record(resource, op);
    }
    http::Request request{.method = change.method,
                          .target = resource.item_target(op.key()),
                          .body = std::string(change.body)};
    if (!by_path) {
        if (reach == Reach::risky && !resource.routes().fetch) {
            co_return std::nullopt;
        }
        const auto there = co_await find(resource, op);
        if (!there) {
            co_return std::nullopt;
        }
        request = as_list_of_one(resource, op, change);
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
        throw unread_error(cause);
    }
    co_return std::move(*item);
}

bool speaks_of_duplicate(std::string words) {
    std::ranges::transform(words, words.begin(), [](char c) {
        return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    });
    constexpr std::array signs{"duplicate", "unique", "already"};
    return std::ranges::any_of(signs, [&](auto sign) { return words.find(sign) != words.npos; });
}

/// Many servers report a taken key as 400 or 500. The record's presence tells.
Task<Error> explain_refusal(const Resource& resource, Operation op, const http::Reply& reply) {
    const auto error = route_error(reply);
    const bool crashed = reply.status == 500 && reply.failed_as(ErrorCode::backend);
    const bool says_so = speaks_of_duplicate(reply.body);
    if (!op.has_key() || !(crashed || (says_so && reply.failed_as(ErrorCode::bad_request)))) {
        co_return error;
    }
    std::vector<Wanted> wanted(1, Wanted(op));
    co_await look_up(resource, wanted);
    const auto& there = wanted.front().item;
    if (!there) {
        co_return error;
    }
    // The server may also have stored this very item, and failed afterwards.
    const bool ours = !says_so && holds_fields(Json(*there), Json(op.item()), resource.key_field());
    co_return Error(ours ? ErrorCode::outcome_unknown : ErrorCode::conflict, error.what());
}

Task<std::string> post(const Resource& resource, Operation op) {
    const http::Request request{.method = "POST",
                                .target = resource.target(resource.routes().path),
                                .body = std::string(op.item())};
    const auto reply = co_await resource.send(request);
    if (reply.error) {
        const auto error = co_await explain_refusal(resource, op, reply);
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
        const auto there = co_await find(resource, op);
        if (there) {
            throw Error(ErrorCode::conflict, "the key is taken");
        }
    }
    co_return co_await post(resource, op);
}

Task<std::optional<http::Reply>> patch(const Resource& resource, Operation op,
                                       std::string_view fields) {
    const Change change{"PATCH", "update", &resource.routes().update, fields};
    co_return co_await send_change(resource, op, change);
}

Task<std::optional<http::Reply>> replace(const Resource& resource, Operation op,
                                         std::string_view item) {
    const Change change{"PUT", "upsert", &resource.routes().upsert, item};
    co_return co_await send_change(resource, op, change);
}

Task<bool> remove(const Resource& resource, Operation op) {
    const Change change{"DELETE", "remove", &resource.routes().remove, {}};
    const auto reply = co_await send_change(resource, op, change);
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
    answer(op, item);
}

Task<> serve_write(const Resource& resource, Operation op) {
    if (!op.resolved()) {
        co_await or_fail(op, write(resource, op));
    }
}

void answer(Operation op, std::string_view item) {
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

Error unread_error(const std::optional<Error>& cause) {
    return {ErrorCode::outcome_unknown,
            std::string("the server accepted the write without returning the record, and ") +
                (cause ? std::string("reading it back failed: ") + cause->what()
                       : "it cannot be found")};
}

}  // namespace sheaf::rest
