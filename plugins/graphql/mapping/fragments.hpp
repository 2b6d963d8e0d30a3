// The named fragments of the option `fragments`.
#pragma once

#include <sheaf/sdk/option.hpp>

#include <map>
#include <set>
#include <string>
#include <string_view>

namespace sheaf::graphql {

/// Each member throws plugin::OptionError.
class Fragments {
public:
    explicit Fragments(const plugin::Option& option);

    /// Adds the definitions that `selection` needs. A server refuses a document with any other.
    void collect(std::string_view selection, const plugin::Option& place,
                 std::set<std::string>& definitions) const;

private:
    std::map<std::string, std::string, std::less<>> definitions_;
};

}  // namespace sheaf::graphql
