// What a run of operations on one collection will do, worked out before anything is written.
//
// MongoDB reports only totals for a command, so the plan reads the records that it needs with one
// query, simulates the operations on them, and notes each one's statement and result.
#pragma once

#include "codec/arena.hpp"
#include "driver/connection.hpp"
#include "records/layout.hpp"

#include <sheaf/plugin.hpp>

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace sheaf::mongo {

inline bool is_insert(OpType type) {
    return type == OpType::create || type == OpType::bulk_insert;
}

/// The state of one key, as far as the plan has come.
struct Record {
    std::string_view key;
    std::size_t operations = 0;
    /// Whether `document` is the truth. If so and it is missing, there is no such record.
    bool known = false;
    Value document{};
    /// Further documents with this key: 7 beside "7", or any where no unique index forbids it.
    std::vector<Value> duplicates{};
    /// The key in the type that the collection's other keys have, if that is not the plain one.
    Value usual_key{};
    /// Set once the plan has left it to the server to keep or choose the document's `_id`.
    bool id_is_unknown = false;
};

struct Step {
    /// Gives the operation its result, or its error.
    void resolve() const;

    plugin::Operation op;
    OpType type;
    /// An index into `Plan::records`.
    std::size_t record = 0;
    std::optional<Error> error{};
    /// The result: a count, the operation's own item, another item, or else nothing.
    std::optional<std::int64_t> count{};
    bool own_item = false;
    std::string item{};
};

struct PlannedWrite {
    /// An index into `Plan::steps`. Only a `remove` may need several writes.
    std::size_t step = 0;
    Statement statement;
};

struct Plan {
    enum class ReadMode : std::uint8_t {
        /// An insert needs no read, since the server refuses a duplicate.
        least,
        /// Predicts those failures too.
        all,
    };

    /// The error for a step whose statement the server has refused.
    [[nodiscard]] Error refusal(std::size_t step, const Failure& failure) const;

    Layout layout;
    std::vector<Record> records{};
    std::vector<Step> steps{};
    std::vector<PlannedWrite> writes{};
    /// What the views above point into.
    DocumentArena documents{};
    std::deque<std::string> assigned_keys{};
};

/// For finds, record writes, bulk writes, and the GET, ERASE and INDEX of documents.
Plan make_plan(Connection& connection, const Layout& layout, std::span<const plugin::Operation> ops,
               Plan::ReadMode read_mode = Plan::ReadMode::least);

}  // namespace sheaf::mongo
