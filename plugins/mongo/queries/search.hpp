// One query's look-ups.
#pragma once

#include "driver/connection.hpp"
#include "records/layout.hpp"

#include <sheaf/sdk/predicate.hpp>

#include <optional>
#include <string>
#include <vector>

namespace sheaf::mongo {

struct Candidate {
    std::string key;
    std::string item;
    /// Whether it meets the query's conditions. Set only where the query has a limit.
    bool matches = false;
};

class Search {
public:
    /// It borrows all three.
    Search(Connection& connection, const Layout& layout, const plugin::Query& query);

    /// Every item that the query can put in its result, and perhaps others, in no order.
    std::vector<Candidate> candidates();

private:
    struct Page {
        std::vector<Candidate> candidates;
        /// Whether the server has no more.
        bool complete = false;
    };

    /// A limit of 0 is none.
    Page fetch(const Value& narrowing, const Value& sort = {}, std::size_t limit = 0);
    /// Fetches until `wanted_` of them match, or there are no more.
    Page fetch_enough(const Value& narrowing, const Value& sort);
    std::vector<Candidate> first_by_field(const plugin::Ordering& ordering);
    std::vector<Candidate> first_by_key();
    void add_integer_keys(std::vector<Candidate>& found, std::int64_t least, std::int64_t greatest);
    void add_key_range(std::vector<Candidate>& found, const Value& bounds, int direction);
    /// The key behind which no item is needed, once `found` holds enough.
    [[nodiscard]] std::optional<std::string> last_key(const std::vector<Candidate>& found) const;

    Connection& connection_;
    const Layout& layout_;
    const plugin::Query& query_;
    plugin::Predicate predicate_;
    Bson filter_;
    std::optional<std::string> after_;
    /// The offset and the limit together; 0 if there is no limit.
    std::size_t wanted_ = 0;
};

}  // namespace sheaf::mongo
