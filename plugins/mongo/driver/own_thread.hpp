// Calls of the driver from threads that are not the plugin's.
#pragma once

#include <fork/fork_delay.hpp>
#include <sheaf/sdk/thread.hpp>

#include <system_error>

namespace sheaf::mongo {

/// Runs `function` on a new thread, unless none can start, and waits for it. Any monitor that the
/// driver starts meanwhile inherits that thread's name and signal mask. fork() also waits for the
/// thread's end, when OpenSSL frees what it kept for it.
template <class Function>
void run_on_own_thread(const Function& function) {
    const common::ForkDelay delay;
    try {
        plugin::start_thread("sheaf-mongo-end", function).join();
    } catch (const std::system_error&) {
        function();
    }
}

}  // namespace sheaf::mongo
