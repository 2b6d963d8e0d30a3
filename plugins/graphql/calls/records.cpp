#include "calls/records.hpp"

#include <sheaf/sdk/keys.hpp>

#include <utility>

namespace sheaf::graphql {
namespace {

const Route& write_route(const Mapping& mapping, Purpose purpose) {
    switch (purpose) {
        case Purpose::create: return OperationContext::require(mapping.create, "create");
        case Purpose::update: return OperationContext::require(mapping.update, "update");
        case Purpose::upsert: return OperationContext::require(mapping.upsert, "upsert");
        default: return OperationContext::require(mapping.remove, "remove");
    }
}

/// Binds `item`, and refuses one of which the route would drop a part.
Bindings bind_item(const Route& route, const Mapping& mapping, Json item, const Record& key) {
    const auto drops = [&](const std::string& what) {
        return Error(ErrorCode::bad_request, "the arguments of " + route.field + " have no place " +
                                                 "for " + what + ", which would be lost");
    };
    Bindings bindings;
    std::string fields = "{";
    for (const auto& [name, value] : item) {
        if (name.is_string(mapping.key_field)) {
            continue;
        }
        append_part(fields, std::string(name.text()) + ':', value.text());
        if (auto own = "fields." + name.string(); route.uses(own)) {
            bindings.emplace(std::move(own), value.text());
        } else if (!route.uses("fields") && !route.uses("item")) {
            throw drops("the field " + std::string(name.text()));
        }
    }
    if (key && !route.uses("key") && !route.uses("item")) {
        throw drops("a key");
    }
    if (route.uses("item")) {
        auto whole = fields;
        if (key) {
            append_part(whole, quote(mapping.key_field) + ':', *key);
        }
        bindings["item"] = std::move(whole += '}');
    }
    bindings["fields"] = std::move(fields += '}');
    if (key) {
        bindings["key"] = *key;
    }
    return bindings;
}

bool has_fields_to_write(Json item, std::string_view key_field) {
    for (const auto& member : item) {
        if (!member.name.is_string(key_field)) {
            return true;
        }
    }
    return false;
}

/// One write, from its field to what its caller is told.
class Mutation {
public:
    Mutation(const OperationContext& context, const Route& route, Record key, ResultDetail needed)
        : context_(context), route_(route), key_(std::move(key)), needed_(needed) {}

    /// Whether the caller can be answered from knowing only that the mutation ran without an error.
    [[nodiscard]] bool can_do_without_value(const Signature& signature) const {
        if (route_.fails_in_data) {
            return false;
        }
        if (needed_ == ResultDetail::record) {
            return key_ && context_.mapping().find;
        }
        const bool cannot_miss =
            signature.non_null == true && route_.result.empty() && !signature.selection.empty();
        return needed_ == ResultDetail::success || cannot_miss;
    }

    Task<WriteResult> read_result(const Field& field) const {
        const auto& result = field.result;
        if (result.kind == FieldResult::Kind::missing && may_miss()) {
            co_return WriteResult{.found = false};
        }
        if (result.kind == FieldResult::Kind::missing || result.kind == FieldResult::Kind::failed) {
            throw Error(*result.error);
        }
        if (result.kind == FieldResult::Kind::lost && field.needs_value) {
            throw unknown_outcome(result.error->what());
        }
        if (result.kind == FieldResult::Kind::value) {
            auto written = read_value(Json(result.value));
            if (!written.found || written.record) {
                co_return written;
            }
        }
        if (needed_ != ResultDetail::record) {
            co_return WriteResult{};
        }
        auto reading = read_back();
        co_return co_await std::move(reading);
    }

private:
    [[nodiscard]] bool may_miss() const noexcept {
        return route_.purpose == Purpose::update || route_.purpose == Purpose::remove;
    }

    [[nodiscard]] Error unknown_outcome(const std::string& reason) const {
        return {ErrorCode::outcome_unknown,
                "the server ran " + route_.field + ", but its result is not known: " + reason};
    }

    [[nodiscard]] WriteResult read_value(Json value) const {
        if (!route_.user_errors.empty()) {
            const auto errors = value[route_.user_errors];
            const auto first = errors.type() == Json::Type::array ? errors.begin()->value : errors;
            if (first.type() == Json::Type::object) {
                throw Error(ErrorCode::bad_request,
                            context_.redact(first["message"].key_text().value_or("no message")));
            }
        }
        const auto records = route_.results(value);
        if (records.empty() || records.front().text() == "false" || records.front().text() == "0") {
            if (!may_miss()) {
                throw unknown_outcome("it gave no record and no error");
            }
            return {.found = false};
        }
        if (!route_.returns_record) {
            return {};
        }
        std::string key;
        try {
            key = context_.key_of(records.front(), route_);
        } catch (const Error& error) {
            throw unknown_outcome(error.what());
        }
        if (key_ && key != *key_) {
            throw unknown_outcome("it gave the record with the key " + context_.redact(quote(key)));
        }
        return {.record = std::string(records.front().text())};
    }

    Task<WriteResult> read_back() const {
        WriteResult written;
        try {
            auto finding = find_record(context_, key_.value());
            written.record = co_await std::move(finding);
        } catch (const Error& error) {
            throw unknown_outcome(std::string("reading it back failed: ") + error.what());
        }
        written.found = written.record.has_value();
        if (!written.found && !may_miss()) {
            throw unknown_outcome("reading it back found nothing");
        }
        co_return written;
    }

    const OperationContext& context_;
    const Route& route_;
    Record key_;
    ResultDetail needed_;
};

}  // namespace

Task<Record> find_record(OperationContext context, std::string key) {
    const auto& route = OperationContext::require(context.mapping().find, "find");
    auto json = context.mapping().key_json(key);
    if (!json) {
        co_return std::nullopt;
    }
    Bindings bindings;
    bindings["key"] = std::move(*json);
    auto field = context.field(route, std::move(bindings));
    co_await context.submit(field);
    if (field.result.kind == FieldResult::Kind::failed) {
        throw Error(*field.result.error);
    }
    if (field.result.kind == FieldResult::Kind::missing) {
        co_return std::nullopt;
    }
    const auto records = route.results(Json(field.result.value));
    for (const auto record : records) {
        if (context.key_of(record, route) == key) {
            co_return std::string(record.text());
        }
    }
    if (!records.empty()) {
        throw Error(ErrorCode::backend,
                    route.field + " gave another record, with the key " +
                        context.redact(quote(context.key_of(records.front(), route))));
    }
    co_return std::nullopt;
}

Task<WriteResult> write_record(OperationContext context, Purpose purpose, std::string item,
                               ResultDetail needed) {
    const auto& mapping = context.mapping();
    const auto& route = write_route(mapping, purpose);
    Record key;
    if (context.op().has_key() || mapping.assign_keys) {
        key = context.op().has_key() ? std::string(context.op().key()) : plugin::new_key();
    }
    const auto json = key ? mapping.key_json(*key) : std::nullopt;
    if (key && !json) {
        if (purpose == Purpose::create || purpose == Purpose::upsert) {
            throw Error(ErrorCode::bad_request, "this collection's keys are integers");
        }
        co_return WriteResult{.found = false};
    }
    if (!key && !route.returns_record) {
        throw Error(ErrorCode::bad_request, "`read_back` needs an item with a key");
    }
    // Servers answer an empty patch with an error, or with the null that means "no such record".
    if (purpose == Purpose::update && mapping.find &&
        !has_fields_to_write(Json(item), mapping.key_field)) {
        auto finding = find_record(context, *key);
        WriteResult written;
        written.record = co_await std::move(finding);
        written.found = written.record.has_value();
        co_return written;
    }
    auto field = context.field(route, bind_item(route, mapping, Json(item), json));
    const Mutation mutation(context, route, key, needed);
    field.needs_value = !mutation.can_do_without_value(*field.signature);
    co_await context.submit(field);
    auto checking = mutation.read_result(field);
    co_return co_await std::move(checking);
}

Task<> serve_record(OperationContext context) {
    const auto op = context.op();
    if (op.type() == OpType::find) {
        auto finding = find_record(context, std::string(op.key()));
        const auto record = co_await std::move(finding);
        op.set_result(record);
        co_return;
    }
    const bool removes = op.type() == OpType::remove;
    auto purpose = op.type() == OpType::create ? Purpose::create : Purpose::remove;
    if (op.type() == OpType::update || op.type() == OpType::upsert) {
        purpose = op.type() == OpType::update ? Purpose::update : Purpose::upsert;
    }
    auto writing = write_record(context, purpose, std::string(op.item()),
                                removes ? ResultDetail::success : ResultDetail::record);
    const auto written = co_await std::move(writing);
    if (!written.found && !removes) {
        throw Error(ErrorCode::not_found, "the server has no such record");
    }
    op.set_result(written.record);
}

}  // namespace sheaf::graphql
