// Says which root fields no route uses, and why.
#pragma once

#include "describe/route.hpp"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace sheaf::graphql::describe {

class Leftovers {
public:
    /// The route is in the file, if only as a suggestion.
    void use(const Route& route);
    /// The fields that were considered for a collection, and may not have been used.
    void consider(const Candidates& candidates);
    void map(const Collection& collection) { mapped_.insert(collection.type); }

    /// One for each reason.
    [[nodiscard]] std::vector<std::string> notes(const Api& api) const;

private:
    [[nodiscard]] std::string_view reason_for_query(const Api& api,
                                                    const FieldDefinition& field) const;

    std::set<const FieldDefinition*> used_;
    std::set<const TypeDefinition*> mapped_;
    std::map<const FieldDefinition*, std::string_view> reasons_;
};

}  // namespace sheaf::graphql::describe
