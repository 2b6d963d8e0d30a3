// Keeps the search indexes of documents in step with their records.
#pragma once

#include "records/document_index.hpp"
#include "structures/text/text_index.hpp"
#include "structures/vectors/vector_cache.hpp"
#include "structures/vectors/vector_log.hpp"

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// What a collection of documents has besides its table of records; see "structures/tables.hpp".
struct SearchTables {
    static constexpr std::string_view role = "text";

    static std::string schema(std::string_view collection);
    SearchTables(Connection& connection, std::string_view collection);

    TextIndex text;
    VectorLog vectors;
    Statement size;
    /// These three give the key and the item.
    Statement by_id;
    Statement by_key;
    Statement scan;
};

/// Indexes what a collection got while it was declared as records. For use while the plugin opens.
void index_former_records(Connection& connection, std::string_view collection);

/// FTS5 writes a new segment whenever a rowid is lower than the one before, which would make each
/// replacement of a document cost a merge. So the text of all documents that a transaction changes
/// is indexed at once, in the order of their ids.
class Indexer {
public:
    // For the writer.

    void changed(Transaction& transaction, const plugin::Operation& op, const RecordChange& change);
    /// Indexes now what would otherwise wait for the commit.
    void flush(Transaction& transaction);

    /// Safe from any thread.
    VectorCache& vector_cache(std::string_view collection);

private:
    /// Ids by collection. One too many does no harm, so an undone write need not take its own back.
    using Changed = std::map<std::string, std::vector<std::int64_t>, std::less<>>;

    std::vector<std::int64_t>& changed_ids(Transaction& transaction, std::string_view collection);

    Changed changed_;
    bool flushes_at_commit_ = false;

    std::mutex mutex_;
    std::map<std::string, VectorCache, std::less<>> vector_caches_;
};

}  // namespace sheaf::sqlite
