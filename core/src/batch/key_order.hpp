// Which operations of a group must wait for which.
//
// Two things order them. Operations on one key form a chain, in which only reads may pass each
// other. And since a scan, such as find_all_by, may see any key, a collection's writes and scans
// take turns in phases.
#pragma once

#include "batch/op_list.hpp"

#include <cstdint>
#include <list>
#include <map>
#include <utility>
#include <vector>

namespace sheaf::detail {

struct Turns;

/// An unbroken run of writes, or of scans, on one collection.
struct Phase {
    Turns* turns = nullptr;
    std::list<Phase>::iterator place;
    bool writes = false;
    std::size_t members = 0;
    /// Those that are held while an earlier phase lasts.
    OpList held;
};

struct Turns {
    std::list<Phase> phases;
    /// Under `ticket`, the phases before `boarding` travel whole, and `aboard` of its members.
    std::uint64_t ticket = 0;
    std::list<Phase>::iterator boarding;
    std::size_t aboard = 0;
};

class KeyOrder {
public:
    /// Makes room for that many more, since growing step by step visits every operation again.
    void reserve(std::size_t count);
    /// Asks for the memory that `leave` will need.
    void expect_leave(const Op& op) const noexcept {
        prefetch(&buckets_[op.hash & (buckets_.size() - 1)]);
    }
    /// The same for `enter`, if `op` turns out to be of that lane.
    void expect_entry(const Op& op, const Lane& lane) const noexcept;

    /// Puts `op` behind all that entered before. If an identical find has yet to leave, it gives
    /// that one instead, and `op` does not enter.
    Op* enter(Op& op);
    /// Adds to `cleared` the held operations that now wait for nothing.
    void leave(Op& op, std::vector<Op*>& cleared);

    [[nodiscard]] static bool is_clear(const Op& op) noexcept {
        return (op.is_write ? op.before == nullptr : !op.behind_write) &&
               (op.phase == nullptr || is_first(*op.phase));
    }
    /// Whether it may be waiting for an operation that has not been flushed.
    [[nodiscard]] static bool waits_for_queue(const Op& op) noexcept;

    /// A number for a batch or call whose operations then `board` in submission order.
    std::uint64_t new_ticket() noexcept { return ++tickets_; }
    /// Takes `op` along if all that it must follow are gone or aboard. If given, `next` gets the
    /// held operations that might board because of it.
    static bool board(Op& op, std::uint64_t ticket, std::vector<Op*>* next = nullptr) {
        if (op.before == nullptr && op.after == nullptr && op.phase == nullptr) {
            op.ticket = ticket;
            return true;
        }
        return board_in_line(op, ticket, next);
    }
    /// Marks it as held, until `leave` clears it.
    static void hold(Op& op) noexcept;

private:
    using Place = std::pair<const Lane*, const CollectionInfo*>;

    static bool is_first(const Phase& phase) noexcept {
        return &phase == &phase.turns->phases.front();
    }
    static bool board_in_line(Op& op, std::uint64_t ticket, std::vector<Op*>* next);
    static Op* find_twin(const Op& op, Op* last, const Phase* phase) noexcept;

    Turns& turns_of(const Op& op);
    void join_phase(Op& op, Turns& turns);
    void leave_phase(Op& op, std::vector<Op*>& cleared);
    void leave_chain(Op& op, std::vector<Op*>& cleared);
    void resize(std::size_t buckets);

    /// A hash table of each chain's last operation, linked through the operations.
    std::vector<Op*> buckets_ = std::vector<Op*>(64);
    std::size_t chains_ = 0;
    std::map<Place, Turns> turns_;
    std::uint64_t tickets_ = 0;
};

}  // namespace sheaf::detail
