#include "calls/records.hpp"

#include <sheaf/sdk/keys.hpp>

#include <utility>

namespace sheaf::graphql {
namespace {

const Route& write_route(const Mapping& mapping, Purpose purpose) {
    switch (purpose) {
        case Purpose::create: return Errand::require(mapping.create, "create");
        case Purpose::update: return Errand::require(mapping.update, "update");
        case Purpose::upsert: return Errand::require(mapping.upsert, "upsert");
        default: return Errand::require(mapping.remove, "remove");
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
    Mutation(const Errand& errand, const Route& route, Record key, Need need)
        : errand_(errand), route_(route), key_(std::move(key)), need_(need) {}

    /// Whether the need can be met from knowing only that the mutation ran without an error.
    [[nodiscard]] bool survives_loss(const Signature& signature) const {
        if (route_.fails_in_data) {
            return false;
        }
        if (need_ == Need::record) {
            return key_ && errand_.mapping().find;
        }
        const bool cannot_miss =
            signature.non_null == true && route_.result.empty() && !signature.selection.empty();
        return need_ == Need::success || cannot_miss;
    }

    Task<Written> conclude(const Field& field) const {
        const auto& answer = field.answer;
        if (answer.kind == Answer::Kind::missing && may_miss()) {
            co_return Written{.hit = false};
        }
        if (answer.kind == Answer::Kind::missing || answer.kind == Answer::Kind::failed) {
            throw Error(*answer.error);
        }
        if (answer.kind == Answer::Kind::lost && field.needs_value) {
            throw unseen(answer.error->what());
        }
        if (answer.kind == Answer::Kind::value) {
            auto written = read_value(Json(answer.value));
            if (!written.hit || written.record) {
                co_return written;
            }
        }
        if (need_ != Need::record) {
            co_return Written{};
        }
        auto reading = read_back();
        co_return co_await std::move(reading);
    }

private:
    [[nodiscard]] bool may_miss() const noexcept {
        return route_.purpose == Purpose::update || route_.purpose == Purpose::remove;
    }

    [[nodiscard]] Error unseen(const std::string& reason) const {
        return {ErrorCode::outcome_unknown,
                "the server ran " + route_.field + ", but its result is not known: " + reason};
    }

    [[nodiscard]] Written read_value(Json value) const {
        if (!route_.user_errors.empty()) {
            const auto errors = value[route_.user_errors];
            const auto first = errors.type() == Json::Type::array ? errors.begin()->value : errors;
            if (first.type() == Json::Type::object) {
                throw Error(ErrorCode::bad_request,
                            errand_.redact(first["message"].key_text().value_or("no message")));
            }
        }
        const auto results = route_.results(value);
        if (results.empty() || results.front().text() == "false" || results.front().text() == "0") {
            if (!may_miss()) {
                throw unseen("it gave no record and no error");
            }
            return {.hit = false};
        }
        if (!route_.returns_record) {
            return {};
        }
        std::string key;
        try {
            key = errand_.key_of(results.front(), route_);
        } catch (const Error& error) {
            throw unseen(error.what());
        }
        if (key_ && key != *key_) {
            throw unseen("it gave the record with the key " + errand_.redact(quote(key)));
        }
        return {.record = std::string(results.front().text())};
    }

    Task<Written> read_back() const {
        Written written;
        try {
            auto finding = find_record(errand_, key_.value());
            written.record = co_await std::move(finding);
        } catch (const Error& error) {
            throw unseen(std::string("reading it back failed: ") + error.what());
        }
        written.hit = written.record.has_value();
        if (!written.hit && !may_miss()) {
            throw unseen("reading it back found nothing");
        }
        co_return written;
    }

    const Errand& errand_;
    const Route& route_;
    Record key_;
    Need need_;
};

}  // namespace

Task<Record> find_record(Errand errand, std::string key) {
    const auto& route = Errand::require(errand.mapping().find, "find");
    auto json = errand.mapping().key_json(key);
    if (!json) {
        co_return std::nullopt;
    }
    Bindings bindings;
    bindings["key"] = std::move(*json);
    auto field = errand.field(route, std::move(bindings));
    co_await errand.ask(field);
    if (field.answer.kind == Answer::Kind::failed) {
        throw Error(*field.answer.error);
    }
    if (field.answer.kind == Answer::Kind::missing) {
        co_return std::nullopt;
    }
    const auto records = route.results(Json(field.answer.value));
    for (const auto record : records) {
        if (errand.key_of(record, route) == key) {
            co_return std::string(record.text());
        }
    }
    if (!records.empty()) {
        throw Error(ErrorCode::backend,
                    route.field + " gave another record, with the key " +
                        errand.redact(quote(errand.key_of(records.front(), route))));
    }
    co_return std::nullopt;
}

Task<Written> write_record(Errand errand, Purpose purpose, std::string item, Need need) {
    const auto& mapping = errand.mapping();
    const auto& route = write_route(mapping, purpose);
    Record key;
    if (errand.op().has_key() || mapping.assign_keys) {
        key = errand.op().has_key() ? std::string(errand.op().key()) : plugin::new_key();
    }
    const auto json = key ? mapping.key_json(*key) : std::nullopt;
    if (key && !json) {
        if (purpose == Purpose::create || purpose == Purpose::upsert) {
            throw Error(ErrorCode::bad_request, "this collection's keys are integers");
        }
        co_return Written{.hit = false};
    }
    if (!key && !route.returns_record) {
        throw Error(ErrorCode::bad_request, "`read_back` needs an item with a key");
    }
    // Servers answer an empty patch with an error, or with the null that means "no such record".
    if (purpose == Purpose::update && mapping.find &&
        !has_fields_to_write(Json(item), mapping.key_field)) {
        auto finding = find_record(errand, *key);
        Written written;
        written.record = co_await std::move(finding);
        written.hit = written.record.has_value();
        co_return written;
    }
    auto field = errand.field(route, bind_item(route, mapping, Json(item), json));
    const Mutation mutation(errand, route, key, need);
    field.needs_value = !mutation.survives_loss(*field.signature);
    co_await errand.ask(field);
    auto concluding = mutation.conclude(field);
    co_return co_await std::move(concluding);
}

Task<> serve_record(Errand errand) {
    const auto op = errand.op();
    if (op.type() == OpType::find) {
        auto finding = find_record(errand, std::string(op.key()));
        const auto record = co_await std::move(finding);
        op.set_result(record);
        co_return;
    }
    const bool removes = op.type() == OpType::remove;
    auto purpose = op.type() == OpType::create ? Purpose::create : Purpose::remove;
    if (op.type() == OpType::update || op.type() == OpType::upsert) {
        purpose = op.type() == OpType::update ? Purpose::update : Purpose::upsert;
    }
    auto writing = write_record(errand, purpose, std::string(op.item()),
                                removes ? Need::success : Need::record);
    const auto written = co_await std::move(writing);
    if (!written.hit && !removes) {
        throw Error(ErrorCode::not_found, "the server has no such record");
    }
    op.set_result(written.record);
}

}  // namespace sheaf::graphql
