#include "records/plan.hpp"

#include "records/lookup.hpp"
#include "records/stored_types.hpp"

namespace sheaf::mongo {
namespace {

using Verb = Statement::Verb;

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
        auto filter = where(layout.key_field, "$eq",
                            (old.exists() ? old : record.document)[layout.key_field]);
        // Another client may store the key first, under an `_id` of its own. But under a collation
        // the key alone could match another record.
        const bool brings_id = !old.exists() && Json(step.op.item())[types_member]["_id"].exists();
        record.id_is_unknown = !layout.collated && !brings_id;
        if (!record.id_is_unknown) {
            filter.add("_id", object({{"$eq", record.document["_id"]}}));
        }
        write({Verb::update, keep(filter), replacement(body_of(record)), true});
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
        for (const auto& member : Json(step.op.item())) {
            if (const auto name = member.name.string(); name != "_id") {
                fields.add(name, record.document[name]);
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
        } else {
            const auto forms = key_forms(record.key);
            for (const auto& form : Value(forms)) {
                write({Verb::remove, keep(where(plan_.layout.key_path(), "$eq", form.value))});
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

    /// A plain replacement would take a top-level "$" name for an operator.
    Value replacement(const Value& document) {
        for (const auto& member : document) {
            if (member.name.starts_with('$')) {
                return keep(array({where("$replaceWith", "$literal", document)}));
            }
        }
        return document;
    }

    [[nodiscard]] Value old_vector(const Record& record) const {
        return plan_.layout.has_vectors ? record.document[vector_field] : Value();
    }
    Value by_id(const Record& record) {
        const auto field = record.id_is_unknown ? plan_.layout.key_path() : "_id";
        return keep(where(field, "$eq", record.document[field]));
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

Plan make_plan(Connection& connection, const Layout& layout, std::span<const plugin::Operation> ops,
               Plan::ReadMode read_mode) {
    return Planner(connection, layout).run(ops, read_mode);
}

}  // namespace sheaf::mongo
