// The Asio layer under the loop. <sheaf/asio.hpp> declares its other half.
#pragma once

#include <sheaf/executor.hpp>

#include <memory>

namespace sheaf::detail {

/// An io_context with a thread of its own. Destroying it joins the thread, unless on that thread.
std::unique_ptr<Driver> make_thread_driver();

}  // namespace sheaf::detail
