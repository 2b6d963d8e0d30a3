// Many SQLite writes in one transaction. Each time ends when the file is closed: the plugin
// answers before it copies the log into the file, and SQLite alone does that inside COMMIT.
#include "by_hand.hpp"

#include <sheaf/bulk.hpp>
#include <sheaf/structures.hpp>

namespace sheaf::bench {
namespace {

using Records = std::vector<Record>;

template <CollectionKind kind, void (*write)(const Store&, const Records&)>
Report writes_through_sheaf(const Trial& trial) {
    const auto records = records_of(trial.size);
    create_schema(trial, kind);
    const auto store = open_sqlite(trial, kind);
    const auto seconds = seconds_of([&] {
        write(store, records);
        store.close();
    });
    return {trial.size, {seconds}, stored_rows(trial, kind)};
}

template <CollectionKind kind>
Report writes_by_hand(const Trial& trial) {
    const auto records = records_of(trial.size);
    create_schema(trial, kind);
    std::optional<ByHand> file(std::in_place, trial, kind);
    const auto seconds = seconds_of([&] {
        file->execute("BEGIN IMMEDIATE");
        for (const auto& record : records) {
            file->insert(record);
        }
        file->execute("COMMIT");
        file.reset();
    });
    return {trial.size, {seconds}, stored_rows(trial, kind)};
}

void write_batched(const Store& store, const Records& records) {
    auto batch = store.dict("items").batched();
    for (const auto& [key, item] : records) {
        batch.set(key, item);
    }
    batch.commit().get();
}

void write_bulk(const Store& store, const Records& records) {
    const auto items = store.collection("items");
    auto bulk = store.bulk();
    for (const auto& record : records) {
        bulk.add(items.write().insert(record.item));
    }
    if (const auto result = bulk.execute().get(); !result.ok) {
        throw Error(result.errors.at(0).error);
    }
}

const AddSides write_sides({{"batched", writes_through_sheaf<CollectionKind::dict, write_batched>},
                            {"bulk", writes_through_sheaf<CollectionKind::records, write_bulk>},
                            {"creates",
                             writes_through_sheaf<CollectionKind::records, create_in_one_tick>},
                            {"dict-by-hand", writes_by_hand<CollectionKind::dict>},
                            {"records-by-hand", writes_by_hand<CollectionKind::records>}});

}  // namespace
}  // namespace sheaf::bench
