#include "records/plan.hpp"

#include <algorithm>
#include <unordered_map>

namespace sheaf::mongo {
namespace {

using Verb = Statement::Verb;

/// Up to this many keys are looked up outright, rather than after a probe for their range.
constexpr std::size_t few_keys = 32;

bool is_insert(OpType type) {
    return type == OpType::create || type == OpType::bulk_insert;
}

/// The least and the greatest of some values.
template <class T>
struct MinMax {
    void include(T value) {
        ends = ends ? std::pair(std::min(ends->first, value), std::max(ends->second, value))
                    : std::pair(value, value);
    }
    void append_to(Bson& alternatives) const {
        if (ends) {
            alternatives.push(
                object({{"_id", object({{"$gte", ends->first}, {"$lte", ends->second}})}}));
        }
    }

    std::optional<std::pair<T, T>> ends;
};

class Planner {
public:
    Planner(Connection& connection, const Layout& layout)
        : connection_(connection), plan_{.layout = layout} {}

    Plan run(std::span<const plugin::Operation> ops, Plan::ReadMode read_mode) {
        collect(ops);
        read(read_mode);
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

    void read(Plan::ReadMode read_mode) {
        const auto& layout = plan_.layout;
        std::vector<Value> wanted;
        std::vector<const Step*> ambiguous;
        std::vector<Value> forms;
        const auto want = [&wanted](Record& record) {
            append_key_forms(wanted, record.key);
            record.known = true;
        };
        for (const auto& step : plan_.steps) {
            auto& record = plan_.records[step.record];
            if (record.known) {
                continue;
            }
            const bool needs_no_read = (step.type == OpType::remove && !layout.collated) ||
                                       (is_insert(step.type) && !layout.keyed_by_field);
            if (!needs_no_read || record.operations > 1 || read_mode == Plan::ReadMode::all) {
                want(record);
            } else if (is_insert(step.type)) {
                forms.clear();
                append_key_forms(forms, record.key);
                if (forms.size() > 1) {
                    ambiguous.push_back(&step);
                }
            }
        }
        if (ambiguous.size() <= few_keys || may_have_other_key_type(ambiguous)) {
            for (const auto* step : ambiguous) {
                want(plan_.records[step->record]);
            }
        }
        connection_.find_in(
            layout.collection, layout.key_path(), wanted, {}, [&](const Value& found) {
                const auto key = key_text(found[layout.key_path()]);
                const auto place = key ? by_key_.find(*key) : by_key_.end();
                if (place != by_key_.end() && !plan_.records[place->second].document.exists()) {
                    plan_.records[place->second].document = keep(Bson::copy(found));
                }
            });
    }

    /// The server would let 7 in beside "7". Most collections have keys of one type only, which
    /// one step in the index shows.
    bool may_have_other_key_type(std::span<const Step* const> inserts) {
        MinMax<std::string_view> strings;
        MinMax<std::int64_t> integers;
        for (const auto* step : inserts) {
            const auto key = plan_.records[step->record].key;
            const auto given = Json(step->op.item())[plan_.layout.key_field];
            if (plan_.layout.new_key(given, key).type() == BSON_TYPE_UTF8) {
                integers.include(Json(key).integer());
            } else {
                strings.include(key);
            }
        }
        auto ranges = Bson::array();
        strings.append_to(ranges);
        integers.append_to(ranges);
        const auto only_id = object({{"_id", 1}});
        return connection_
            .find_one(plan_.layout.collection, object({{"$or", ranges}}), {.projection = only_id})
            .has_value();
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
        const bool counted = step.type == OpType::bulk_insert && step.op.has_key();
        store(step, record, step.op.item(), {}, counted);
        write({Verb::insert, {}, record.document});
    }

    void upsert(Step& step, Record& record) {
        const auto bytes = step.op.bytes();
        const auto vector = bytes.empty() ? Value() : Value::binary(bytes);
        const bool by_field =
            plan_.layout.keyed_by_field && !plan_.layout.collated && !record.document.exists();
        store(step, record, step.op.item(), vector, step.type == OpType::index);
        const auto& field = plan_.layout.key_field;
        const auto filter =
            by_field ? keep(where(field, "$eq", record.document[field])) : by_id(record);
        write({Verb::update, filter, replacement(record.document), true});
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
        auto filter = object({{"_id", record.document["_id"]}});
        if (!connection_.in_transaction()) {
            const auto same = array({"$$ROOT", object({{"$literal", record.document}})});
            filter.add("$expr", object({{"$eq", same}}));
        }
        store(step, record, changed, old_vector(record), true);
        write({Verb::update, keep(filter), replacement(record.document)});
    }

    void remove(Record& record) {
        if (record.known && !record.document.exists()) {
            return;
        }
        std::vector<Value> forms;
        if (record.known) {
            write({Verb::remove, by_id(record)});
        } else {
            append_key_forms(forms, record.key);
        }
        for (const auto& form : forms) {
            write({Verb::remove, keep(where(plan_.layout.key_path(), "$eq", form))});
        }
        record.known = true;
        record.document = {};
    }

    /// Makes `item` the record's state and, unless it is only counted, the step's result.
    void store(Step& step, Record& record, std::string_view item, const Value& vector,
               bool counted) {
        const auto encoded = plan_.layout.encode(Json(item), record.key, record.document, vector);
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
    Value by_id(const Record& record) { return keep(where("_id", "$eq", record.document["_id"])); }
    Value keep(const Bson& document) { return plan_.documents.keep(document); }
    void write(const Statement& statement) { plan_.writes.push_back({current_, statement}); }

    Connection& connection_;
    Plan plan_;
    std::unordered_map<std::string_view, std::size_t> by_key_;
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
