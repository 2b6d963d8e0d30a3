// A collection's vectors in this process's memory, shared by the writer and the readers.
#pragma once

#include "run/transaction.hpp"
#include "structures/vectors/vector_log.hpp"

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <shared_mutex>
#include <vector>

namespace sheaf::sqlite {

struct VectorQuery {
    std::vector<float> vector;
    Metric metric = Metric::cosine;
    std::size_t limit = 0;
};

/// It learns of changes only from the log, and only before a search, its own process's like any
/// other's. So a write that fails leaves no trace here, and a process that never searches holds
/// no vectors.
class VectorCache {
public:
    /// For a reader. If the cache is ahead of its snapshot, the reader gets a newer one.
    std::vector<Match> search(Connection& connection, VectorLog& log, const VectorQuery& query);
    /// For the writer, which sees its own uncommitted changes. If there are any, readers wait
    /// until the transaction has ended.
    std::vector<Match> search(Transaction& transaction, VectorLog& log, const VectorQuery& query);

private:
    // These two need the lock.
    void sync(VectorLog& log);
    void clear() noexcept;

    void release(bool committed) noexcept;

    std::shared_mutex mutex_;
    std::condition_variable_any released_;
    bool uncommitted_ = false;
    /// False if the last replay was cut short.
    bool complete_ = true;
    std::int64_t seen_ = 0;
    VectorIndex index_;
};

}  // namespace sheaf::sqlite
