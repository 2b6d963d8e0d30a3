#include "structures/sweeper.hpp"

#include "structures/dict_table.hpp"
#include "structures/tables.hpp"

#include <sheaf/sdk/thread.hpp>

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

namespace sheaf::sqlite {
namespace {

using std::chrono::microseconds;

// Waiting a moment lets one transaction purge many entries. The longest wait bounds how long the
// entries of other processes stay.
constexpr microseconds shortest_wait = std::chrono::seconds(1);
constexpr microseconds longest_wait = std::chrono::minutes(1);
// With more to purge, the pause in which writers get the lock.
constexpr microseconds pause = std::chrono::milliseconds(10);
constexpr std::int64_t rows_per_transaction = 2000;

microseconds wait_until(std::int64_t expiry) {
    return std::clamp(microseconds(expiry - wall_time()), shortest_wait, longest_wait);
}

std::vector<std::string> dicts_in(Connection& connection) {
    auto rows = connection
                    .cached(
                        "SELECT substr(name, 7, length(name) - 11) FROM sqlite_schema "
                        "WHERE type = 'table' AND name GLOB 'sheaf:*:dict'")
                    .query();
    std::vector<std::string> names;
    while (rows.next()) {
        names.push_back(unescape_name(rows.bytes(0)));
    }
    return names;
}

}  // namespace

Sweeper::Sweeper(std::string path, plugin::Host host) noexcept
    : path_(std::move(path)), host_(host) {}

Sweeper::~Sweeper() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    wake_.notify_one();
    if (thread_.joinable()) {
        thread_.join();
    }
}

void Sweeper::expect(std::int64_t expiry) noexcept {
    const auto due = Clock::now() + wait_until(expiry);
    const std::scoped_lock lock(mutex_);
    if (due < due_) {
        due_ = due;
        wake_.notify_one();
    }
    try {
        if (!thread_.joinable()) {
            checkpoints_.reset();
            checkpoints_.emplace(connection_.emplace(path_, Connection::Access::write));
            thread_ = plugin::start_thread("sheaf-sql-sweep", [this] { run(); });
        }
    } catch (const std::exception& error) {
        host_.log(LogLevel::warning, std::string("cannot purge expired entries: ") + error.what());
    }
}

void Sweeper::run() {
    std::unique_lock lock(mutex_);
    while (!stopping_) {
        if (const auto due = due_; Clock::now() < due) {
            wake_.wait_until(lock, due);
            continue;
        }
        due_ = Clock::time_point::max();
        lock.unlock();
        const auto wait = sweep();
        lock.lock();
        due_ = std::min(due_, Clock::now() + wait);
    }
}

Sweeper::Clock::duration Sweeper::sweep() noexcept {
    try {
        const auto start = wall_time();
        const auto next = purge_dicts();
        checkpoints_->run_if_due();
        return next <= start ? pause : wait_until(next);
    } catch (const std::exception& error) {
        connection_->rollback();
        const auto* failure = dynamic_cast<const SqliteError*>(&error);
        if (failure != nullptr && failure->primary_result() == SQLITE_BUSY) {
            return shortest_wait;
        }
        host_.log(LogLevel::warning, std::string("cannot purge expired entries: ") + error.what());
        return longest_wait;
    }
}

// Gives the earliest expiry that is left.
std::int64_t Sweeper::purge_dicts() {
    auto& connection = *connection_;
    auto earliest = std::numeric_limits<std::int64_t>::max();
    connection.refresh_schema();
    for (const auto& name : dicts_in(connection)) {
        if (auto* table = find_tables<DictTable>(connection, name)) {
            table->purge(wall_time(), rows_per_transaction);
            earliest = std::min(earliest, table->next_expiry().value_or(earliest));
        }
    }
    return earliest;
}

}  // namespace sheaf::sqlite
