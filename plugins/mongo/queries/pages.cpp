#include "queries/pages.hpp"

#include "queries/page_documents.hpp"

#include <algorithm>
#include <map>

namespace sheaf::mongo {
namespace {

/// Two documents can have one key: 7 and "7", or any two where no index forbids it. The key stands
/// for one of them, and an import of both would lose the other.
class SharedKeys {
public:
    SharedKeys(Connection& connection, const Layout& layout, const std::vector<Bson>& documents)
        : path_(layout.key_path()) {
        const auto path = path_;
        auto forms = Bson::array();
        for (const auto& document : documents) {
            const auto key = key_text(document[path]);
            if (!key) {
                continue;
            }
            const auto all = key_forms(*key);
            for (const auto& form : Value(all)) {
                // Only a document that comes earlier can take the key from this one.
                if (layout.keyed_by_field || !layout.facts.has_unique_ids ||
                    server_position(rank_of(form.value)) <
                        server_position(rank_of(document[path]))) {
                    forms.push(form.value);
                }
            }
        }
        // Without an index, a look for each page would read the collection again.
        if (layout.keyed_by_field && layout.facts.has_unique_ids && !layout.facts.key_is_indexed) {
            return;
        }
        const auto only_key = object({{path, 1}});
        connection.find_in(layout.collection, path, forms, {.projection = only_key},
                           [&](const Value& found) {
                               if (const auto key = key_text(found[path])) {
                                   holders_[*key].push_back(Bson::copy(found));
                               }
                           });
    }

    /// Whether the key stands for this document. Adds to `omitted` each one that it does not.
    bool owns_key(const Value& document, const std::string& key,
                  std::vector<std::string>& omitted) {
        auto& holders = holders_[key];
        const auto is_same = [&](const Bson& other) {
            return identical(other["_id"], document["_id"]) &&
                   identical(other[path_], document[path_]);
        };
        const auto message = [&] {
            return name_of_document(document) + " has the same key as another document, " +
                   quote(key);
        };
        if (holders.empty()) {
            holders.push_back(object({{"_id", document["_id"]}, {path_, document[path_]}}));
        } else if (!is_same(holders.front())) {
            omitted.push_back(message());
            return false;
        }
        if (!given_.insert(key).second) {
            return false;
        }
        // Those that share this very `_id` and key are not named anywhere else.
        for (auto twins = std::ranges::count_if(holders, is_same); twins > 1; --twins) {
            omitted.push_back(message());
        }
        return true;
    }

private:
    std::string_view path_;
    /// For each key, documents that have it, in the order in which a find meets them.
    std::map<std::string, std::vector<Bson>> holders_;
    std::set<std::string> given_;
};

}  // namespace

void answer_page(const Filter& filter, std::string_view cursor, const plugin::Operation& op) {
    const auto& layout = filter.layout();
    const auto [documents, next] = read_page_documents(filter.connection(), layout, cursor);
    SharedKeys shared_keys(filter.connection(), layout, documents);
    UsualKeys usual_keys(filter.connection(), layout);
    std::vector<std::string> items;
    std::vector<std::string> omitted;
    for (const auto& document : documents) {
        try {
            if (!filter.holds(document)) {
                continue;
            }
            const auto key = layout.key_of(document);
            if (shared_keys.owns_key(document, key, omitted)) {
                const bool is_string = document[layout.key_path()].type() == BSON_TYPE_UTF8;
                items.push_back(layout.decode_for_copy(
                    document, is_string && usual_keys.among(key_forms(key)).exists()));
            }
        } catch (const Failure&) {
            throw;
        } catch (const Error& error) {
            omitted.emplace_back(error.what());
        }
    }
    op.set_page(items, next, omitted);
}

}  // namespace sheaf::mongo
