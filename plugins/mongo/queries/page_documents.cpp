#include "queries/page_documents.hpp"

#include "queries/comparand.hpp"

#include <sheaf/sdk/base64.hpp>

#include <algorithm>

namespace sheaf::mongo {
namespace {

constexpr std::int64_t documents_per_page = 4096;
/// A little less than the server's first reply holds.
constexpr std::size_t bytes_per_page = max_document_bytes / 16 * 15;

/// A cursor is the last `_id` or key, in a document, in base64.
Bson read_cursor(const Layout& layout, std::string_view cursor) {
    const auto bytes = plugin::decode_base64(cursor);
    auto holder = bytes ? Bson::parse(*bytes) : std::nullopt;
    if (!holder || !((*holder)["_id"].exists() || (*holder)[layout.key_path()].exists())) {
        throw Error(ErrorCode::bad_request, "the cursor is not one that a page has given");
    }
    return std::move(*holder);
}

class PageReader {
public:
    PageReader(Connection& connection, const Layout& layout, std::string_view path)
        : connection_(connection), layout_(layout), path_(path) {
        if (path != "_id") {
            const auto types = array({"string", "number", "objectId", "binData", "date"});
            has_key_.add(path, object({{"$type", types}, {"$not", object({{"$type", "array"}})}}));
        }
    }

    /// `after` is missing for the first page.
    PageDocuments run(const Value& after) {
        PageDocuments page{.documents = read_after(after), .next = {}};
        if (!page.documents.empty()) {
            const auto last = object({{path_, page.documents.back()[path_]}});
            if (last.empty()) {
                throw Error(ErrorCode::unsupported,
                            "documents without an _id cannot be read by cursor");
            }
            plugin::append_base64(page.next, Value(last).bytes());
            if (!has_key_.empty()) {
                complete_ties(page.documents, last[path_]);
            }
        }
        if (!has_key_.empty() && !after.exists()) {
            // These have no place in the order, and the page only names them.
            std::ranges::move(read(object({{"$nor", array({has_key_})}}),
                                   {.limit = documents_per_page, .max_bytes = bytes_per_page}),
                              std::back_inserter(page.documents));
        }
        return page;
    }

private:
    std::vector<Bson> read_after(const Value& after) {
        if (!after.exists()) {
            return read_first({});
        }
        const auto rank = rank_of(after);
        std::vector<Bson> documents;
        // "$gt" passes only values of its operand's own rank.
        if (rank != Rank::null && rank != Rank::not_a_number) {
            documents = read_first(where(path_, "$gt", after));
        }
        auto later = all_ranks();
        std::erase_if(later, [rank](Rank other) {
            return other == Rank::array || server_position(other) <= server_position(rank);
        });
        if (documents.empty() && !later.empty()) {
            documents = read_first(in_ranks(path_, later));
        }
        return documents;
    }

    /// The next page begins behind all documents whose key the server takes to equal the last.
    void complete_ties(std::vector<Bson>& documents, const Value& last) {
        auto ties = read(where_scalar(path_, last), {});
        std::erase_if(documents, [&](const Bson& document) {
            return std::ranges::any_of(
                ties, [&](const Bson& tie) { return identical(tie[path_], document[path_]); });
        });
        std::ranges::move(ties, std::back_inserter(documents));
    }

    std::vector<Bson> read_first(const Value& filter) {
        const auto sort = object({{path_, 1}});
        return read(both(has_key_, filter),
                    {.sort = sort, .limit = documents_per_page, .max_bytes = bytes_per_page});
    }

    std::vector<Bson> read(const Value& filter, const FindOptions& options) {
        std::vector<Bson> documents;
        connection_.find(layout_.collection, filter, options,
                         [&](const Value& document) { documents.push_back(Bson::copy(document)); });
        return documents;
    }

    Connection& connection_;
    const Layout& layout_;
    std::string path_;
    /// Empty if the order is that of `_id`.
    Bson has_key_;
};

}  // namespace

PageDocuments read_page_documents(Connection& connection, const Layout& layout,
                                  std::string_view cursor) {
    const auto holder = cursor.empty() ? Bson() : read_cursor(layout, cursor);
    const bool by_id = cursor.empty() ? layout.facts.has_unique_ids : holder["_id"].exists();
    const auto path = by_id ? "_id" : layout.key_path();
    return PageReader(connection, layout, path).run(holder[path]);
}

}  // namespace sheaf::mongo
