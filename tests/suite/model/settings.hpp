// A look at the batching and cache settings that a property test has drawn.
#pragma once

#include <sheaf/config.hpp>

#include <iosfwd>

namespace sheaf::test::model {

/// A line each for batching, its groups and the cache, where they are on.
void print_settings(std::ostream& out, const Config& config);

/// Whether a wait would sit out a timer, if nothing flushed.
bool has_long_delay(const Config& config);

}  // namespace sheaf::test::model
