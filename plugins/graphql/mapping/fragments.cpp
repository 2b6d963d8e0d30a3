#include "mapping/fragments.hpp"

#include "mapping/syntax.hpp"

namespace sheaf::graphql {

Fragments::Fragments(const plugin::Option& option) {
    if (!option.exists()) {
        return;
    }
    const auto text = read_selection(option);
    const auto tokens = tokens_of(text);
    for (std::size_t at = 0; at < tokens.size();) {
        option.require(at + 4 < tokens.size() && tokens[at] == "fragment" && tokens[at + 2] == "on",
                       "expected definitions such as `fragment Name on Type { id }`");
        auto end = at + 4;
        for (int depth = 0; end < tokens.size(); ++end) {
            depth += int{tokens[end] == "{"} - int{tokens[end] == "}"};
            if (depth == 0 && tokens[end] == "}") {
                break;
            }
        }
        const auto name = checked_name(tokens[at + 1], option);
        option.require(end < tokens.size(), "the fragment " + name + " selects nothing");
        const std::string definition(tokens[at].begin(), tokens[end].end());
        option.require(definitions_.emplace(name, definition).second,
                       "the fragment " + name + " is defined twice");
        at = end + 1;
    }
}

void Fragments::collect(std::string_view selection, const plugin::Option& place,
                        std::set<std::string>& definitions) const {
    const auto tokens = tokens_of(selection);
    for (std::size_t at = 1; at < tokens.size(); ++at) {
        const auto name = tokens[at];
        if (tokens[at - 1] != "." || !is_name(name) || name == "on" || at < 2 ||
            tokens[at - 2] != ".") {
            continue;
        }
        const auto found = definitions_.find(name);
        place.require(found != definitions_.end(),
                      "the option `fragments` does not define " + std::string(name));
        if (definitions.insert(found->second).second) {
            collect(found->second, place, definitions);
        }
    }
}

}  // namespace sheaf::graphql
