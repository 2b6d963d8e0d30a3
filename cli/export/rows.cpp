#include "export/rows.hpp"

#include "export/pages.hpp"
#include "export/vector_member.hpp"
#include "formats/json_syntax.hpp"
#include "formats/timestamp.hpp"
#include "io/terminal.hpp"

#include <sheaf/structures.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

/// Calls `take` for each item, while the next page is on its way.
template <class Take>
void for_each_item(const Collection& collection, Take take) {
    constexpr std::size_t page_bytes = std::size_t{4} << 20U;
    std::size_t limit = 16;
    std::optional<Key> last;
    auto next = collection.find_many(Query().limit(limit));
    // Only an empty page is the end, since a server may cap a page below what was asked for.
    for (auto page = std::move(next).get(); !page.empty(); page = std::move(next).get()) {
        const Key key(page.back()[collection.key_field()]);
        if (last == key) {
            throw Error(ErrorCode::backend,
                        "the backend sent the same page of " + collection.name() + " twice");
        }
        last = key;

        std::size_t bytes = 1;
        for (const auto& item : page) {
            bytes += item.text().size();
        }
        limit = std::clamp<std::size_t>(page_bytes * page.size() / bytes, 1,
                                        std::min<std::size_t>(limit * 8, 8192));
        next = collection.find_many(Query().after(key).limit(limit));
        for (const auto& item : page) {
            take(item);
        }
    }
}

void for_each_row(const Store& store, const Collection& collection,
                  const std::function<void(std::string_view json)>& take) {
    std::string row;
    const auto add = [&row](std::string_view name, std::string_view json) {
        row += row.empty() ? "{\"" : ",\"";
        row += name;
        row += "\":";
        append_on_one_line(row, json);
    };
    const auto end_entry = [&] {
        row += '}';
        take(row);
        row.clear();
    };
    const auto take_whole = [&](const auto& value) {
        row.clear();
        append_on_one_line(row, value.json().text());
        take(row);
    };

    const auto& name = collection.name();
    switch (collection.kind()) {
        case CollectionKind::dict:
            for (const auto& entry : store.dict(name).entries()) {
                add("key", sheaf::quote(entry.key));
                add("value", entry.value.text());
                if (entry.expires) {
                    add("expires", sheaf::quote(format_time(*entry.expires)));
                }
                end_entry();
            }
            break;
        case CollectionKind::log:
            for (const auto& entry : store.log(name).entries()) {
                add("time", sheaf::quote(format_time(entry.time)));
                add("value", entry.value.text());
                end_entry();
            }
            break;
        case CollectionKind::blobs:
            for (const auto& blob : store.blobs(name).entries()) {
                add("key", sheaf::quote(blob.key));
                add("size", std::to_string(blob.size));
                add("metadata", blob.metadata.text());
                end_entry();
            }
            break;
        case CollectionKind::list:
            for (const auto& value : store.list(name).values()) {
                take_whole(value);
            }
            break;
        case CollectionKind::records:
        case CollectionKind::documents: for_each_item(collection, take_whole); break;
    }
}

bool gives_vectors(const Documents& documents) {
    const auto page = documents.entries(1).next_page().try_get();
    const auto code = page ? std::nullopt : std::optional(page.error().code());
    if (code == ErrorCode::unsupported || code == ErrorCode::unhandled) {
        print_diagnostic("note: the plugin of " + documents.name() +
                         " does not give out vectors, so any that it has are not exported");
        return false;
    }
    return true;
}

}  // namespace

ExportRows::ExportRows(const Store& store, Collection collection)
    : store_(&store), collection_(std::move(collection)) {
    const auto kind = collection_.kind();
    if (kind != CollectionKind::records && kind != CollectionKind::documents) {
        return;
    }
    if (kind == CollectionKind::documents) {
        gives_vectors_ = gives_vectors(store.documents(collection_.name()));
    }
    if (auto reading = read_by_cursor(collection_)) {
        sorted_ = std::move(reading->rows);
        omitted_ = reading->omitted.size();
        reading->omitted.for_each([](std::string_view /*key*/, std::string_view message) {
            print_diagnostic("not exported: " + std::string(message));
        });
    }
}

// Items come from the collection, whose hooks may hide or change them, and only their vectors from
// the structure. Both are in key order.
void ExportRows::for_each(const std::function<void(std::string_view json)>& take) {
    if (collection_.kind() != CollectionKind::documents) {
        for_each_stored(take);
        return;
    }
    if (!gives_vectors_) {
        for_each_stored([&take](std::string_view item) { take(document_row(item, {})); });
        return;
    }
    constexpr std::size_t page_size = 128;
    auto entries = store_->documents(collection_.name()).entries(page_size);
    auto entry = entries.begin();
    for_each_stored([&](std::string_view item) {
        const auto key = Json(item)[collection_.key_field()].key_text();
        while (entry != std::default_sentinel && entry->key < key) {
            ++entry;
        }
        const bool found = entry != std::default_sentinel && entry->key == key;
        take(document_row(item, found ? entry->vector : std::span<const float>()));
    });
}

void ExportRows::for_each_stored(const std::function<void(std::string_view json)>& take) {
    if (sorted_) {
        sorted_->for_each([&take](std::string_view /*key*/, std::string_view row) { take(row); });
    } else {
        for_each_row(*store_, collection_, take);
    }
}

std::vector<std::string> leading_fields(const Collection& collection) {
    switch (collection.kind()) {
        case CollectionKind::dict: return {"key", "value"};
        case CollectionKind::log: return {"time", "value"};
        case CollectionKind::blobs: return {"key", "size", "metadata"};
        case CollectionKind::list: return {};
        default: return {collection.key_field()};
    }
}

}  // namespace sheaf::cli
