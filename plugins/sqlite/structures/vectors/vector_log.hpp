// The stored vectors of a collection, as a log of changes that processes follow.
#pragma once

#include "db/connection.hpp"
#include "structures/vectors/vector_index.hpp"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// The floats in a vector's bytes, which need not be aligned.
void decode_vector(std::string_view bytes, std::vector<float>& floats);

/// Each change has the next number, and replaces its document's earlier one. A removal is a row
/// without a vector, and is compacted away once it is old. So the log is as long as the collection.
class VectorLog {
public:
    static std::string schema(std::string_view collection);
    VectorLog(Connection& connection, std::string_view collection);

    /// Throws `bad_request` unless the collection has no vectors, or ones of this size.
    void check_size(std::string_view vector);
    void put(std::int64_t id, std::string_view vector);
    void erase(std::int64_t id);
    void compact();

    /// The number of the latest change, or 0.
    std::int64_t head();
    /// Applies to `index` the changes after `seen`, and advances that.
    void replay(VectorIndex& index, std::int64_t& seen);

private:
    void drop_compacted(VectorIndex& index);

    Statement size_;
    Statement put_;
    Statement erase_;
    Statement compact_;
    Statement head_;
    Statement since_;
    Statement ids_;
};

}  // namespace sheaf::sqlite
