// Usage: plugin_signals BACKEND
// What a plugin and its libraries do to the host's threads, signals and descriptors. This program
// has its own pthread_create, so that even the briefest thread is seen.
#include "backend.hpp"
#include "interpose.hpp"

#include <sheaf/structures/dict.hpp>

#include <fcntl.h>
#include <netdb.h>
#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <map>
#include <memory>
#include <set>

namespace {

namespace fs = std::filesystem;

/// The value of a line such as "Name:" in a file `status` of /proc. Empty if the thread has ended.
std::string status_of(const fs::path& task, const std::string& label) {
    std::ifstream status(task / "status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with(label)) {
            return line.substr(label.size() + 1);
        }
    }
    return {};
}

/// Gives the thread's name.
std::string check_thread(const fs::path& task) {
    auto name = status_of(task, "Name:");
    const auto mask = status_of(task, "SigBlk:");
    // A thread that is being removed shows no mask.
    if (mask.empty() || status_of(task, "Threads:").starts_with('0') || !fs::exists(task)) {
        return {};
    }
    guest::expect(name.starts_with("sheaf-"), "a thread is not named " + name);
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGUSR1, SIGUSR2, SIGPIPE, SIGALRM, SIGTERM,
                             SIGCHLD, SIGWINCH, SIGRTMIN}) {
        guest::expect((std::stoull(mask, nullptr, 16) >> (signal - 1) & 1U) != 0,
                      name + " blocks the signal " + std::to_string(signal));
    }
    return name;
}

std::multiset<std::string> check_threads() {
    std::multiset<std::string> names;
    for (const auto& task : fs::directory_iterator("/proc/self/task")) {
        if (task.path().filename() != std::to_string(getpid())) {
            names.insert(check_thread(task));
        }
    }
    return names;
}

/// The handler and the flags of each signal, and this thread's mask.
std::string signal_state() {
    std::string state = status_of("/proc/thread-self", "SigBlk:");
    for (int signal = 1; signal <= SIGRTMAX; ++signal) {
        if (struct sigaction action{}; sigaction(signal, nullptr, &action) == 0) {
            state += " " + std::to_string(reinterpret_cast<std::uintptr_t>(action.sa_handler)) +
                     "/" + std::to_string(action.sa_flags);
        }
    }
    return state;
}

/// The files and network connections that a program started by exec() would inherit.
std::set<int> inheritable_descriptors() {
    std::set<int> found;
    for (const auto& entry : fs::directory_iterator("/proc/self/fd")) {
        const int descriptor = std::stoi(entry.path().filename());
        int family = AF_UNSPEC;
        socklen_t size = sizeof family;
        getsockopt(descriptor, SOL_SOCKET, SO_DOMAIN, &family, &size);
        std::error_code closed;
        if (fcntl(descriptor, F_GETFD) == 0 &&
            (family == AF_INET ||
             fs::read_symlink(entry, closed).parent_path() == fs::current_path())) {
            found.insert(descriptor);
        }
    }
    return found;
}

/// c-ares does not call getaddrinfo, and would ask a real name server.
bool uses_c_ares() {
    std::ifstream maps("/proc/self/maps");
    std::string text;
    std::getline(maps, text, '\0');
    return text.find("libcares") != std::string::npos;
}

void expect_host_to_get_sigterm() {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    kill(getpid(), SIGTERM);
    int received = 0;
    guest::expect(sigwait(&signals, &received) == 0 && received == SIGTERM, "sigwait gets SIGTERM");
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

}  // namespace

extern "C" int pthread_create(pthread_t* thread, const pthread_attr_t* attributes,
                              void* (*function)(void*), void* argument) noexcept {
    using Start = std::pair<void* (*)(void*), void*>;
    const auto run_and_check = [](void* given) {
        const std::unique_ptr<Start> start(static_cast<Start*>(given));
        void* result = start->first(start->second);
        check_thread("/proc/thread-self");
        return result;
    };
    return guest::system_function<decltype(pthread_create)>("pthread_create")(
        thread, attributes, run_and_check, std::make_unique<Start>(function, argument).release());
}

/// Every name is this machine's, so none reaches a name server.
extern "C" int getaddrinfo(const char* /*name*/, const char* service, const addrinfo* hints,
                           addrinfo** result) {
    check_thread("/proc/thread-self");
    return guest::system_function<decltype(getaddrinfo)>("getaddrinfo")("127.0.0.1", service, hints,
                                                                        result);
}

int main(int argc, char** argv) {
    guest::expect(argc == 2, "a backend is named");
    const std::string backend = argv[1];
    const auto config = guest::config_of(backend);
    setenv("no_proxy", "*", 1);
    (void)std::signal(SIGPIPE, SIG_DFL);
    const auto state = signal_state();
    const auto descriptors = inheritable_descriptors();

    const auto store = sheaf::Store::open(sheaf::Config::parse(config));
    guest::expect(signal_state() == state, "opening leaves the signals alone");
    int records = guest::add_records(store, 20);
    if (backend == "sqlite") {
        store.dict("sessions").set("ann", "1", std::chrono::hours(1)).get();
    } else if (backend == "graphql" && !uses_c_ares()) {
        // libcurl starts a thread to look up a name.
        const auto named = sheaf::Config::parse(guest::replaced(config, "127.0.0.1", "api.test"));
        records += guest::add_records(sheaf::Store::open(named), 1);
    }

    auto busy = store.collection("alphas").create_many(std::vector<std::string>(50, R"({"n":1})"));
    const auto names = check_threads();
    expect_host_to_get_sigterm();
    records += static_cast<int>(busy.get().size());
    // On MongoDB, a worker and at least one of the driver's monitors.
    const std::map<std::string, std::multiset<std::string>> expected{
        {"sqlite", {"sheaf-sql-write", "sheaf-sql-read", "sheaf-sql-sweep"}},
        {"rest", {"sheaf-http"}},
        {"graphql", {"sheaf-http"}},
        {"mongo", {"sheaf-mongo", "sheaf-mongo"}}};
    for (const auto& name : expected.at(backend)) {
        guest::expect(names.count(name) >= expected.at(backend).count(name), name + " is running");
    }
    // libmongoc offers no way to the sockets of a pool, and does not mark them itself.
    guest::expect(backend == "mongo" || inheritable_descriptors() == descriptors,
                  "files and connections close on exec()");
    guest::expect(signal_state() == state, "using the store leaves the signals alone");

    store.close();
    check_threads();
    guest::expect(signal_state() == state, "closing leaves the signals alone");
    guest::expect_records(backend, records);
}
