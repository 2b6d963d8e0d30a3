// The documents that a query's look-ups have found, of which it keeps the first in its order.
#pragma once

#include "queries/filter.hpp"

#include <sheaf/sdk/query.hpp>

#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

namespace sheaf::mongo {

struct Match {
    Bson document;
    std::string key;
    /// Its value for each of the query's orderings.
    std::vector<Comparand> order;
    /// The same for two matches only if they are one document.
    std::string identity;
};

class Selection {
public:
    struct Ordering {
        Field field;
        bool descending = false;
    };

    /// It borrows the filter.
    Selection(const Filter& filter, const plugin::Query& query);

    [[nodiscard]] const std::vector<Ordering>& orderings() const noexcept { return orderings_; }
    [[nodiscard]] const std::optional<std::string>& after() const noexcept { return after_; }
    /// The offset and the limit together; 0 if there is no limit.
    [[nodiscard]] std::size_t wanted() const noexcept { return wanted_; }

    /// Says that the documents from now on come from another look-up.
    void begin_lookup() { in_this_lookup_.clear(); }
    /// Takes the document if the query selects it, and says whether it did. It may have been added
    /// before. Throws `unsupported` if such a document has no key.
    bool add(const Value& document);
    /// The query's result. It leaves the selection empty.
    std::vector<Match> take();

private:
    [[nodiscard]] std::string name_of(const Match& match) const;
    void sort_and_trim();

    const Filter& filter_;
    std::vector<Ordering> orderings_;
    std::optional<std::string> after_;
    std::uint64_t offset_;
    std::optional<std::uint64_t> limit_;
    std::size_t wanted_ = 0;
    std::vector<Match> matches_;
    /// Where `_id` is not known to be unique: the names of the documents that this look-up has
    /// given, and those that any one look-up has given twice.
    std::unordered_set<std::string> in_this_lookup_;
    std::unordered_set<std::string> repeated_;
};

}  // namespace sheaf::mongo
