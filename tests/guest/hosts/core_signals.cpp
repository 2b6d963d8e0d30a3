// Each thread that the core starts has a name, and leaves the asynchronous signals to the host.
#include "expect.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sheaf.hpp>

#include <pthread.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <exception>
#include <future>
#include <string>

namespace {

bool is_blocked(int signal) {
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, nullptr, &mask);
    return sigismember(&mask, signal) == 1;
}

void expect_this_thread(const std::string& name) {
    std::array<char, 16> actual{};
    pthread_getname_np(pthread_self(), actual.data(), actual.size());
    guest::expect(actual.data() == name, std::string(actual.data()) + " is named " + name);
    for (const int signal : {SIGTERM, SIGINT, SIGHUP, SIGCHLD, SIGALRM, SIGUSR1, SIGRTMIN}) {
        guest::expect(is_blocked(signal), name + " blocks signal " + std::to_string(signal));
    }
    guest::expect(!is_blocked(SIGSEGV), "a fault on " + name + " reaches the host's handler");
}

}  // namespace

int main() try {
    std::promise<void> on_loop;
    sheaf::Config config;
    config.on(sheaf::Hook::after_fetch, [&](sheaf::plugin::Call& /*call*/) {
        expect_this_thread("sheaf-loop");
        on_loop.set_value();
    });
    config.on(sheaf::Hook::batch,
              [](sheaf::plugin::Call& call) {
                  expect_this_thread("sheaf-worker");
                  call[0].set_result(R"({"id":"a"})");
              },
              {.blocking = true});
    const auto store = sheaf::Store::open(config);
    const auto found = store.collection("todos").find_first("a");
    on_loop.get_future().wait();
    guest::expect(found.get().has_value(), "the worker has answered");
    guest::expect(!is_blocked(SIGTERM), "the host's own mask is as it was");

    // If one of Sheaf's threads took the signal, the process would die here.
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    kill(getpid(), SIGTERM);
    int received = 0;
    sigwait(&signals, &received);
    guest::expect(received == SIGTERM, "the host gets the signal");
} catch (const std::exception& error) {
    guest::fail(error.what());
}
