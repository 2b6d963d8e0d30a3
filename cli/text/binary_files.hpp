// Recognising the files that people take for text, by their first bytes.
#pragma once

#include <string_view>

namespace sheaf::cli {

/// Whether more bytes are needed to tell if a file that starts like this is such a file, or gzip.
bool may_become_binary(std::string_view start);

/// Throws a FatalError that names the kind of file, and says what to do.
void refuse_binary(std::string_view start);

}  // namespace sheaf::cli
