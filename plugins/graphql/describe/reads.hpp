// Finds the queries that serve a collection.
#pragma once

#include "describe/route.hpp"

#include <map>
#include <span>
#include <vector>

namespace sheaf::graphql::describe {

class Reads {
public:
    /// Both must outlive this.
    Reads(const Api& api, std::span<const Collection> collections);

    /// Adds the candidates for `find`, `fetch`, `list` and `list_by`.
    void add(const Collection& collection, Candidates& candidates) const;

private:
    /// A root query, or a field of the one object that a root query gives.
    struct Query {
        const FieldDefinition* parent;
        const FieldDefinition* field;
        Result result;
    };

    void add_under_parent(const Collection& collection, const Query& query, const Phrase& phrase,
                          Candidates& candidates) const;
    [[nodiscard]] const FieldDefinition* reference_to(const Collection& collection,
                                                      const FieldDefinition& parent,
                                                      Arguments& arguments) const;

    const Api& api_;
    std::span<const Collection> collections_;
    std::map<const TypeDefinition*, std::vector<Query>> queries_;
};

}  // namespace sheaf::graphql::describe
