#include "import/stored_rows.hpp"

#include "import/references.hpp"

#include <algorithm>
#include <optional>

namespace sheaf::cli {
namespace {

bool has_same_targets(Json stored, Json row, const std::vector<Link>& links) {
    return std::ranges::all_of(links, [&](const Link& link) {
        return std::ranges::all_of(link.targets, [&](const std::string& column) {
            const auto before = cell_of(stored, column).value;
            const auto after = cell_of(row, column).value;
            return before.text() == after.text() ||
                   (before.key_text() && before.key_text() == after.key_text());
        });
    });
}

}  // namespace

bool has_any_row(const Collection& collection) {
    const auto found = collection.find_many(Query().limit(1)).try_get();
    return found && !found.value().empty();
}

std::vector<bool> find_stored_parents(const Store& store, const Collection& collection,
                                      const std::vector<Link>& links, HeldRows& rows,
                                      const std::vector<bool>& wanted) {
    struct Lookup {
        std::size_t index;
        std::string json;
        Future<std::optional<Item>> found;
    };
    constexpr std::size_t max_lookups = 1000;
    constexpr std::size_t max_bytes = std::size_t{4} << 20U;

    std::vector<bool> stored(wanted.size());
    std::vector<Lookup> lookups;
    std::size_t bytes = 0;
    std::optional<Tick> tick;
    const auto await_lookups = [&] {
        tick.reset();
        for (const auto& lookup : lookups) {
            const auto found = lookup.found.try_get();
            const auto item = found ? found.value() : std::nullopt;
            stored[lookup.index] = item && has_same_targets(item->json(), Json(lookup.json), links);
        }
        lookups.clear();
        bytes = 0;
    };
    std::size_t index = 0;
    rows.for_each([&](const Row& row) {
        const auto key = Json(row.json)[collection.key_field()];
        if (wanted[index] && key.key_text()) {
            if (!tick) {
                tick = store.tick();
            }
            lookups.push_back({index, std::string(row.json), collection.find_first(Key(key))});
            bytes += row.json.size();
        }
        if (lookups.size() == max_lookups || bytes > max_bytes) {
            await_lookups();
        }
        ++index;
    });
    await_lookups();
    return stored;
}

}  // namespace sheaf::cli
