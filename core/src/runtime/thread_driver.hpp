// What runs the loop of a store that was opened without an executor.
#pragma once

#include <sheaf/executor.hpp>

#include <memory>

namespace sheaf::detail {

/// Starts a thread. Destroying the driver lets that thread run what is posted, and joins it, unless
/// on that thread.
std::unique_ptr<Driver> make_thread_driver();

}  // namespace sheaf::detail
