#include "queries/filter.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace sheaf::mongo {
namespace {

using Compare = Condition::Compare;
/// For each rank of stored value that can meet some ranges, a filter for those of that rank.
using Ranges = std::map<Rank, Bson>;

bool has_null(const Condition& condition) {
    return std::ranges::any_of(condition.forms(), [](const Condition::Form& form) {
        return form.comparand.rank() == Rank::null;
    });
}

bool is_below(Compare compare) {
    return compare == Compare::lt || compare == Compare::lte;
}

const char* range_operator(Compare compare) {
    switch (compare) {
        case Compare::lt: return "$lt";
        case Compare::lte: return "$lte";
        case Compare::gt: return "$gt";
        default: return "$gte";
    }
}

/// Such a range needs the simple collation, which shuts out the indexes of a collection that has
/// another. That is not worth it for a string that more likely means a date or an ObjectId.
bool is_range_of_text(const Condition& condition) {
    return condition.is_range() && condition.forms().size() == 1 &&
           condition.forms().front().comparand.rank() == Rank::string;
}

Bson operand_values(const Condition& condition) {
    auto values = Bson::array();
    for (const auto& form : condition.forms()) {
        if (condition.field().is_key()) {
            append_key_forms(values, form.value().bytes());
        } else if (form.value().exists() &&
                   (!form.for_decimals || form.value().type() == BSON_TYPE_DECIMAL128)) {
            values.push(form.value());
        }
    }
    return values;
}

/// Whether the server takes every value that equals an operand to be equal in Sheaf's sense too.
bool has_exact_operands(const Layout& layout, const Condition& condition) {
    const auto& forms = condition.forms();
    return std::ranges::all_of(forms, [&](const Condition::Form& form) {
        if (form.comparand.rank() == Rank::string) {
            return !layout.collated &&
                   (!condition.field().is_key() || has_exact_forms(form.value().bytes()));
        }
        return form.comparand.rank() != Rank::number || form.comparand == forms.front().comparand;
    });
}

/// A number has two forms, and the server gets the one that passes more.
Bson numbers_in_range(const std::string& path, const Condition& condition) {
    const bool below = is_below(condition.compare());
    const Condition::Form* loosest = nullptr;
    double nearest = 0;
    for (const auto& form : condition.forms()) {
        if (form.comparand.rank() == Rank::number && (loosest == nullptr || below)) {
            loosest = &form;
        }
        nearest =
            form.value().type() == BSON_TYPE_DOUBLE ? form.value().raw().value.v_double : nearest;
    }
    if (loosest != nullptr && loosest->value().exists()) {
        return where(path, range_operator(condition.compare()), loosest->value());
    }
    const double beyond = std::numeric_limits<double>::infinity() * (below ? 1 : -1);
    return where(path, below ? "$lte" : "$gte", std::nextafter(nearest, beyond));
}

Ranges ranges_of(const Layout& layout, const Condition& condition) {
    const auto& path = condition.field().path();
    const bool below = is_below(condition.compare());
    Ranges ranges;
    for (const auto& form : condition.forms()) {
        const auto rank = form.comparand.rank();
        if (rank == Rank::number) {
            ranges[rank] = numbers_in_range(path, condition);
        } else if (rank == Rank::null ||
                   (rank == Rank::string && layout.collated && !is_range_of_text(condition))) {
            ranges[rank] = in_ranks(path, {rank});
        } else {
            ranges[rank] = where(path, range_operator(form.compare), form.value());
        }
        if (rank == Rank::string && condition.field().is_key()) {
            const char padding = below ? 'f' : '0';
            const auto text = form.value().bytes();
            const char* inclusive = below ? "$lte" : "$gte";
            ranges[Rank::object_id] = where(path, inclusive, padded_object_id(text, padding));
            ranges[Rank::binary] = where(
                path, inclusive, Value::binary(padded_uuid(text, padding), BSON_SUBTYPE_UUID));
        }
    }
    return ranges;
}

/// All ranges on one field are joined rank by rank, so that an index gets both ends of each.
Bson joined_ranges(const Layout& layout, const std::vector<Condition>& conditions,
                   const Condition& first) {
    auto joined = ranges_of(layout, first);
    for (const auto& other : conditions) {
        if (&other != &first && other.is_range() && other.field().name() == first.field().name() &&
            !other.field().path().empty()) {
            auto ranges = ranges_of(layout, other);
            std::erase_if(joined, [&](const auto& entry) { return !ranges.contains(entry.first); });
            for (auto& [rank, filter] : joined) {
                filter = both(filter, ranges[rank]);
            }
        }
    }
    auto alternatives = Bson::array();
    for (const auto& entry : joined) {
        alternatives.push(entry.second);
    }
    return alternatives;
}

Bson other_than(const Condition& condition, const MayHaveArrays& may_have_arrays) {
    const auto& field = condition.field();
    auto alternatives = array({where(field.path(), "$nin", operand_values(condition))});
    if (!field.is_key() && may_have_arrays(field.path())) {
        alternatives.push(in_ranks(field.path(), {Rank::array}));
    }
    if (has_null(condition)) {
        // Before MongoDB 8.0 it equals null.
        alternatives.push(in_ranks(field.path(), {Rank::undefined}));
    }
    return alternatives;
}

}  // namespace

Filter::Filter(Connection& connection, const Layout& layout, std::vector<Condition> conditions)
    : connection_(connection), layout_(layout), conditions_(std::move(conditions)) {
    bool asked = false;
    // The server is asked which index it would take for the filter as it is without arrays.
    for_server_ = translate([&asked](const std::string&) { return !(asked = true); });
    if (asked) {
        for_server_ = translate([this](const std::string& path) { return may_have_arrays(path); });
    }
}

Bson Filter::translate(const MayHaveArrays& may_have_arrays) const {
    auto parts = Bson::array();
    std::set<std::string_view> with_ranges;
    for (const auto& condition : conditions_) {
        const auto& field = condition.field();
        const bool negated = condition.compare() == Compare::ne;
        if (field.path().empty() || (negated && !has_exact_operands(layout_, condition)) ||
            (condition.is_range() && !with_ranges.insert(field.name()).second)) {
            continue;
        }
        auto alternatives = Bson::array();
        if (condition.is_range()) {
            alternatives = joined_ranges(layout_, conditions_, condition);
        } else if (negated) {
            alternatives = other_than(condition, may_have_arrays);
        } else {
            alternatives.push(where(field.path(), "$in", operand_values(condition)));
        }
        field.add_irregular(alternatives, has_null(condition) != negated, may_have_arrays);
        const auto part =
            alternatives.empty() ? where(field.path(), "$in", Bson::array()) : any_of(alternatives);
        // What is too long for a command narrows nothing down.
        if (parts.bytes() + part.bytes() < max_document_bytes / 4 * 3) {
            parts.push(part);
        }
    }
    return parts["1"].exists() ? object({{"$and", parts}}) : Bson::copy(parts["0"]);
}

bool Filter::holds(const Value& document) const {
    return std::ranges::all_of(
        conditions_, [&](const Condition& condition) { return condition.holds(document); });
}

Ranks Filter::ranks_of(const Field& field) const {
    auto ranks = all_ranks();
    for (const auto& condition : conditions_) {
        if (condition.field().name() != field.name() ||
            condition.field().wrapper() != field.wrapper()) {
            continue;
        }
        if (condition.compare() != Compare::ne) {
            std::erase_if(ranks, [&](Rank rank) {
                return std::ranges::none_of(condition.forms(), [rank](const Condition::Form& form) {
                    return form.comparand.rank() == rank;
                });
            });
        } else if (has_null(condition)) {
            ranks.erase(Rank::null);
        }
    }
    return ranks;
}

bool Filter::may_have_arrays(const std::string& path) {
    const auto [place, is_new] = arrays_.try_emplace(path, true);
    // The plan for a view or a time series is about other documents than those that it shows.
    if (is_new && layout_.facts.has_unique_ids) {
        place->second = !index_rules_out_arrays(connection_, layout_.collection, for_server_, path);
    }
    return place->second;
}

void Filter::find(const Value& narrowing, FindOptions options,
                  const Connection::Visitor& visit) const {
    options.bytewise = layout_.collated &&
                       (options.bytewise || std::ranges::any_of(conditions_, is_range_of_text));
    connection_.find(layout_.collection, both(for_server_, narrowing), options, visit);
}

std::vector<Condition> read_conditions(const Layout& layout, const plugin::Query& query) {
    std::vector<Condition> conditions;
    conditions.reserve(query.where.size());
    for (const auto& condition : query.where) {
        conditions.emplace_back(layout, condition.field, condition.compare, condition.values());
    }
    return conditions;
}

}  // namespace sheaf::mongo
