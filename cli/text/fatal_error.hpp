// The failure that stops a command as a whole.
#pragma once

#include <stdexcept>

namespace sheaf::cli {

/// Wrong usage, a bad config or an unreadable input. The process exits with status 2.
class FatalError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace sheaf::cli
