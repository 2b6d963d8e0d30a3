#include "records/plan.hpp"

#include "codec/members.hpp"
#include "records/lookup.hpp"
#include "records/stored_types.hpp"

namespace sheaf::mongo {
namespace {

using Verb = Statement::Verb;

bool is_empty_timestamp(const Value& value) {
    return value.type() == BSON_TYPE_TIMESTAMP && identical(value, Value::timestamp(0, 0));
}

void refuse_empty_timestamps(const Value& document) {
    for (const auto& [name, value] : document) {
        if (is_empty_timestamp(value)) {
            throw Error(ErrorCode::bad_request,
                        "the field " + quote(name) +
                            " holds the timestamp 0, which an insert "
                            "would replace by the server's time; upsert the item instead");
        }
    }
}

class Planner {
public:
    Planner(Connection& connection, const Layout& layout)
        : connection_(connection), plan_{.layout = layout} {}

    Plan run(std::span<const plugin::Operation> ops, Plan::ReadMode read_mode) {
        collect(ops);
        read_records(connection_, plan_, by_key_, read_mode);
        for (current_ = 0; current_ < plan_.steps.size(); ++current_) {
            auto& step = plan_.steps[current_];
            try {
                simulate(step, plan_.records[step.record]);
            } catch (const Error& error) {
                step.error = error;
            }
        }
        return std::move(plan_);
    }

private:
    void collect(std::span<const plugin::Operation> ops) {
        by_key_.reserve(ops.size());
        plan_.records.reserve(ops.size());
        plan_.steps.reserve(ops.size());
        plan_.writes.reserve(ops.size());
        for (const auto& op : ops) {
            const bool has_key = op.has_key();
            const auto key =
                has_key ? op.key() : plan_.assigned_keys.emplace_back(to_hex(new_object_id()));
            const auto [place, is_new] = by_key_.try_emplace(key, plan_.records.size());
            if (is_new) {
                plan_.records.push_back({.key = key, .known = !has_key});
            }
            ++plan_.records[place->second].operations;
            plan_.steps.push_back({.op = op, .type = op.type(), .record = place->second});
        }
    }

    void simulate(Step& step, Record& record) {
        require_one_document(step, record);
        const bool exists = record.document.exists();
        switch (step.type) {
            case OpType::find:
            case OpType::get:
                step.item = exists ? plan_.layout.decode(record.document) : "";
                return;
            case OpType::create:
            case OpType::bulk_insert: return insert(step, record);
            case OpType::upsert:
            case OpType::index: return upsert(step, record);
            case OpType::update:
            case OpType::bulk_update:
                if (!exists) {
                    throw Error(ErrorCode::not_found, "there is no such record");
                }
                return step.type == OpType::update ? merge(step, record) : change(step, record);
            case OpType::bulk_patch: step.count = 0; return exists ? change(step, record) : void();
            case OpType::remove: return remove(record);
            case OpType::bulk_delete:
            case OpType::erase:
                step.count = exists ? 1 : 0;
                if (exists) {
                    write({Verb::remove, by_id(record)});
                    record.document = {};
                }
                return;
            default: throw Error(ErrorCode::unsupported, "this collection has no such operation");
        }
    }

    void insert(Step& step, Record& record) {
        if (record.document.exists()) {
            throw Error(ErrorCode::conflict, "the key is taken");
        }
        require_unique_ids(step);
        const bool counted = step.type == OpType::bulk_insert && step.op.has_key();
        store(step, record, step.op.item(), {}, counted);
        record.id_is_unknown = false;
        write({Verb::insert, {}, record.document});
    }

    void upsert(Step& step, Record& record) {
        const auto bytes = step.op.bytes();
        const auto vector = bytes.empty() ? Value() : Value::binary(bytes);
        const auto& layout = plan_.layout;
        require_unique_ids(step);
        const auto old = record.document;
        store(step, record, step.op.item(), vector, step.type == OpType::index);
        if (!layout.keyed_by_field) {
            return write({Verb::update, by_id(record), replacement(record.document), true});
        }
        if (!old.exists()) {
            // Another client may store the key first, under an `_id` of its own. But under a
            // collation the key alone could match another record.
            const bool brings_id = Json(step.op.item())[types_member]["_id"].exists();
            record.id_is_unknown = !layout.collated && !brings_id;
        }
        const auto filter = filter_for(old.exists() ? old : record.document, record.id_is_unknown);
        write({Verb::update, filter, replacement(body_of(record)), true});
    }

    /// No document stands for a key that several have. A delete by `_id` needs no read, so it
    /// cannot know of them, and always removes them all.
    void require_one_document(const Step& step, const Record& record) const {
        if (record.duplicates.empty() || is_insert(step.type) ||
            (step.type == OpType::remove && !plan_.layout.may_repeat_keys())) {
            return;
        }
        throw Error(ErrorCode::backend, "several documents have the key " + quote(record.key) +
                                            ": " + name_of_document(record.document) + " and " +
                                            name_of_document(record.duplicates.front()));
    }

    void require_unique_ids(const Step& step) const {
        if (plan_.layout.facts.lacks_unique_ids && step.op.has_key()) {
            throw Error(ErrorCode::unsupported,
                        "a time-series collection has no unique index, so it could get this key "
                        "twice; create its items without a key");
        }
    }

    /// Sends only the given fields, so that what others write to the rest meanwhile is kept.
    void merge(Step& step, Record& record) {
        const auto merged = step.op.apply(plan_.layout.decode(record.document));
        const auto filter = by_id(record);
        store(step, record, merged, old_vector(record), false);
        Bson fields;
        Members stored(record.document);
        for (const auto& member : Json(step.op.item())) {
            if (const auto name = member.name.string(); name != "_id") {
                fields.add(name, stored.find(name));
            }
        }
        const auto both = array({"$$ROOT", object({{"$literal", fields}})});
        write({Verb::update, filter, keep(array({where("$replaceWith", "$mergeObjects", both)}))});
    }

    /// Outside a transaction the write holds only if the record is still the one that was read.
    void change(Step& step, Record& record) {
        const auto changed = step.op.apply(plan_.layout.decode(record.document));
        auto filter = Bson::copy(by_id(record));
        if (!connection_.in_transaction()) {
            const auto same = array({"$$ROOT", object({{"$literal", record.document}})});
            filter.add("$expr", object({{"$eq", same}}));
        }
        store(step, record, changed, old_vector(record), true);
        write({Verb::update, keep(filter), replacement(body_of(record))});
    }

    void remove(Record& record) {
        if (record.known && !record.document.exists()) {
            return;
        }
        if (record.known) {
            write({Verb::remove, by_id(record)});
            for (const auto& duplicate : std::exchange(record.duplicates, {})) {
                write({Verb::remove, filter_for(duplicate, false)});
            }
        } else {
            const auto forms = key_forms(record.key);
            for (const auto& form : Value(forms)) {
                write({Verb::remove, keep(where("_id", "$eq", form.value))});
            }
        }
        record.known = true;
        record.document = {};
    }

    /// Makes `item` the record's state and, unless it is only counted, the step's result.
    void store(Step& step, Record& record, std::string_view item, const Value& vector,
               bool counted) {
        const auto encoded =
            plan_.layout.encode(Json(item), record.key, record.document, vector, record.usual_key);
        if (is_insert(step.type)) {
            refuse_empty_timestamps(encoded.document);
        }
        if (counted) {
            step.count = 1;
        } else if (!encoded.verbatim) {
            step.item = plan_.layout.decode(encoded.document);
        } else if (item.data() == step.op.item().data()) {
            step.own_item = true;
        } else {
            step.item = item;
        }
        record.known = true;
        record.document = keep(encoded.document);
    }

    /// A plain replacement would take a top-level "$" name for an operator, and put the time in
    /// place of an empty timestamp.
    Value replacement(const Value& document) {
        for (const auto& member : document) {
            if (member.name.starts_with('$') || is_empty_timestamp(member.value)) {
                return keep(array({where("$replaceWith", "$literal", document)}));
            }
        }
        return document;
    }

    [[nodiscard]] Value old_vector(const Record& record) const {
        return plan_.layout.has_vectors ? record.document[vector_field] : Value();
    }
    Value by_id(const Record& record) { return filter_for(record.document, record.id_is_unknown); }
    /// A key field is part of it, since another client can change that, and it may be a shard key.
    Value filter_for(const Value& document, bool id_is_unknown) {
        const auto& layout = plan_.layout;
        if (!layout.keyed_by_field) {
            return keep(where("_id", "$eq", document["_id"]));
        }
        auto filter = where_scalar(layout.key_field, document[layout.key_field]);
        if (!id_is_unknown && document["_id"].exists()) {
            filter.add("_id", object({{"$eq", document["_id"]}}));
        }
        return keep(filter);
    }
    Value body_of(const Record& record) {
        if (!record.id_is_unknown) {
            return record.document;
        }
        Bson body;
        for (const auto& [name, value] : record.document) {
            body.add(name, name == "_id" ? Value() : value);
        }
        return keep(body);
    }
    Value keep(const Bson& document) { return plan_.documents.keep(document); }
    void write(const Statement& statement) { plan_.writes.push_back({current_, statement}); }

    Connection& connection_;
    Plan plan_;
    RecordsByKey by_key_;
    std::size_t current_ = 0;
};

}  // namespace

void Step::resolve() const {
    if (error) {
        op.set_error(*error);
    } else if (count) {
        op.set_number(*count);
    } else if (type == OpType::get) {
        sheaf_row row{};
        row.key = plugin::to_abi(op.key());
        row.value = plugin::to_abi(item);
        op.set_rows({&row, item.empty() ? 0U : 1U});
    } else if (own_item) {
        op.set_result(op.item());
    } else {
        op.set_result(item.empty() ? std::nullopt : std::optional<std::string_view>(item));
    }
}

Error Plan::refusal(std::size_t step, const Failure& failure) const {
    const auto type = steps[step].type;
    const std::string_view message = failure.what();
    // The filter has matched "Ann" for "ann". In a long reply the server leaves the messages out.
    if (failure.is_immutable_field() && layout.collated &&
        (type == OpType::upsert || type == OpType::index) &&
        (message.empty() || message.find("'_id'") != std::string_view::npos)) {
        return {ErrorCode::conflict,
                "under the collection's collation, another key equals this one"};
    }
    return {failure.code(), failure.what()};
}

Plan make_plan(Connection& connection, const Layout& layout, std::span<const plugin::Operation> ops,
               Plan::ReadMode read_mode) {
    return Planner(connection, layout).run(ops, read_mode);
}

}  // namespace sheaf::mongo
