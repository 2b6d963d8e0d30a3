#include "records/lookup.hpp"

#include "records/stored_types.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

/// Up to this many keys are looked up outright, rather than after a probe for their range.
constexpr std::size_t few_keys = 32;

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

class Lookup {
public:
    Lookup(Connection& connection, Plan& plan)
        : connection_(connection),
          plan_(plan),
          layout_(plan.layout),
          usual_keys_(connection, layout_) {}

    void run(const RecordsByKey& by_key, Plan::ReadMode read_mode) {
        for (const auto& step : plan_.steps) {
            auto& record = plan_.records[step.record];
            const bool may_add =
                is_insert(step.type) || step.type == OpType::upsert || step.type == OpType::index;
            const bool is_ambiguous = may_add && step.op.has_key() && note_forms(record);
            const bool needs_no_read =
                (step.type == OpType::remove && !layout_.collated && !layout_.may_repeat_keys() &&
                 has_exact_forms(record.key)) ||
                (is_insert(step.type) && !layout_.keyed_by_field);
            if (!needs_no_read || record.operations > 1 || read_mode == Plan::ReadMode::all) {
                want(record);
            } else if (is_ambiguous) {
                consider_other_types(step, record);
            }
        }
        if (ambiguous_.size() <= few_keys || may_have_other_key_type()) {
            std::ranges::for_each(ambiguous_, [this](Record* record) { want(*record); });
        }
        connection_.find_in(layout_.collection, layout_.key_path(), wanted_, {},
                            [&](const Value& found) {
                                const auto key = key_text(found[layout_.key_path()]);
                                const auto place = key ? by_key.find(*key) : by_key.end();
                                if (place != by_key.end()) {
                                    note_document(plan_.records[place->second], found);
                                }
                            });
    }

private:
    void note_document(Record& record, const Value& found) {
        const auto id = found["_id"];
        if (!record.document.exists()) {
            record.document = plan_.documents.keep(Bson::copy(found));
        } else if (!layout_.facts.has_unique_ids || !identical(id, record.document["_id"])) {
            record.duplicates.push_back(plan_.documents.keep(object({{"_id", id}})));
        }
    }

    void want(Record& record) {
        if (!std::exchange(record.known, true)) {
            append_key_forms(wanted_, record.key);
        }
    }

    /// Gives whether the key can be stored as more than a string.
    bool note_forms(Record& record) {
        forms_ = key_forms(record.key);
        if (usual_keys_.among(forms_).exists()) {
            record.usual_key = plan_.documents.keep(forms_)["1"];
        }
        return forms_["1"].exists();
    }

    /// The server would let 7 in beside "7", so an insert must look for its key's other types.
    void consider_other_types(const Step& step, Record& record) {
        const Json item(step.op.item());
        if (record.usual_key.exists() || !has_exact_forms(record.key) ||
            item[types_member].exists()) {
            return want(record);
        }
        if (layout_.new_key(item[layout_.key_field], record.key).type() != BSON_TYPE_UTF8) {
            strings_.include(record.key);
            ambiguous_.push_back(&record);
        } else if (const auto number = forms_["1"].integer()) {
            integers_.include(*number);
            ambiguous_.push_back(&record);
        }
    }

    /// Most collections have keys of one type only, which one step in the index shows.
    bool may_have_other_key_type() {
        auto ranges = Bson::array();
        strings_.append_to(ranges);
        integers_.append_to(ranges);
        const auto only_id = object({{"_id", 1}});
        return connection_.find_one(layout_.collection, any_of(ranges), {.projection = only_id})
            .has_value();
    }

    Connection& connection_;
    Plan& plan_;
    const Layout& layout_;
    UsualKeys usual_keys_;
    /// Of the key that was last noted.
    Bson forms_;
    Bson wanted_ = Bson::array();
    std::vector<Record*> ambiguous_;
    MinMax<std::string_view> strings_;
    MinMax<std::int64_t> integers_;
};

}  // namespace

void read_records(Connection& connection, Plan& plan, const RecordsByKey& by_key,
                  Plan::ReadMode read_mode) {
    Lookup(connection, plan).run(by_key, read_mode);
}

}  // namespace sheaf::mongo
