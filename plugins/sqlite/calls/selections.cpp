#include "calls/selections.hpp"

#include "records/sort_key.hpp"

#include <functional>
#include <map>
#include <utility>

namespace sheaf::sqlite {
namespace {

using plugin::Condition;
using plugin::Operation;

/// The `find_all_by` calls on one field of one collection.
class Lookup {
public:
    Lookup(const Operation& op, std::string field)
        : op_(op),
          condition_{std::move(field), Condition::Compare::in, {}},
          by_key_(condition_.compares_key_text(op.key_field())) {}

    std::shared_ptr<Selection> add(Json value) {
        const auto label = by_key_ ? value.key_text() : sort_key(value);
        if (!label) {
            return std::make_shared<Selection>();
        }
        auto& selection = by_label_[*label];
        if (!selection) {
            selection = std::make_shared<Selection>();
            values_.append(values_.empty() ? "" : ",").append(value.text());
        }
        return selection;
    }

    void run(const Records& records, Connection& connection) const {
        auto& table = records.table(connection, op_);
        if (!table.exists()) {
            return;
        }
        const auto values = "[" + values_ + "]";
        plugin::Query query;
        query.where.push_back({condition_.field, condition_.compare, Json(values)});
        Parameters parameters;
        const auto label =
            by_key_ ? table.key_text() : table.sort_key_of(parameters, condition_.field);
        const auto sql = table.select_sql(parameters, query, op_.key_field(), label);
        auto rows = parameters.bind(connection, sql).query();
        records.explain(connection, sql);
        while (rows.next()) {
            auto& selection = *by_label_.at(std::string(rows.bytes(0)));
            try {
                selection.add(table.item_of(rows, 1));
            } catch (const Error& error) {
                selection.fail(error);
            }
        }
    }

    void fail(const Error& error) const {
        for (const auto& [label, selection] : by_label_) {
            selection->fail(error);
        }
    }

private:
    Operation op_;
    Condition condition_;
    bool by_key_;
    std::string values_;
    /// By the key's text or the value's sort key, which is also how the query labels its rows.
    std::map<std::string, std::shared_ptr<Selection>, std::less<>> by_label_;
};

void run_query(const Records& records, Connection& connection, const Operation& op,
               Selection& selection) {
    const auto query = plugin::read_query(op.arguments());
    auto& table = records.table(connection, op);
    if (query.cursor) {
        selection.set_page(table.page(query));
        return;
    }
    if (!table.exists()) {
        return;
    }
    Parameters parameters;
    const auto sql = table.select_sql(parameters, query, op.key_field(), "NULL");
    auto rows = parameters.bind(connection, sql).query();
    records.explain(connection, sql);
    while (rows.next()) {
        selection.add(table.item_of(rows, 1));
    }
}

template <class Target, class Step>
void confine_failure(const Connection& connection, Target& target, const Step& step) {
    try {
        step();
    } catch (const Error& error) {
        if (!connection.in_transaction()) {
            throw;
        }
        target.fail(error);
    }
}

}  // namespace

void Selection::resolve(const Operation& op) const {
    if (error_) {
        op.set_error(*error_);
        return;
    }
    if (page_) {
        op.set_page(page_->items, page_->next, page_->omitted);
        return;
    }
    std::vector<std::string_view> items;
    items.reserve(ends_.size());
    std::size_t start = 0;
    for (const auto end : ends_) {
        items.emplace_back(texts_.data() + start, end - start);
        start = end;
    }
    op.set_results(items);
}

std::vector<std::shared_ptr<Selection>> select_all(const Records& records, Connection& connection,
                                                   std::span<const Operation> ops) {
    std::vector<std::shared_ptr<Selection>> selections;
    std::map<std::pair<std::string_view, std::string>, Lookup> lookups;
    for (const auto& op : ops) {
        if (op.type() == OpType::find_all_by) {
            const auto field = op.field();
            auto& lookup = lookups.try_emplace({op.collection(), field}, op, field).first->second;
            selections.push_back(lookup.add(op.value()));
        } else {
            auto& selection = *selections.emplace_back(std::make_shared<Selection>());
            confine_failure(connection, selection,
                            [&] { run_query(records, connection, op, selection); });
        }
    }
    for (const auto& entry : lookups) {
        confine_failure(connection, entry.second, [&] { entry.second.run(records, connection); });
    }
    return selections;
}

}  // namespace sheaf::sqlite
