// Reads YAML into a tree, with aliases, merge keys and variables resolved.
#pragma once

#include "config/node.hpp"
#include "config/variables.hpp"

#include <cstddef>
#include <string>
#include <string_view>

namespace sheaf::detail {

/// `text` is from decode_text. With everything resolved, the tree may be about 16 times
/// `max_bytes`. Throws `config`.
Node::Entry read_yaml(const std::string& text, std::string_view file, std::size_t max_bytes,
                      Variables& variables);

}  // namespace sheaf::detail
