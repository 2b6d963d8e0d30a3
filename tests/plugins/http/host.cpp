// What the client does to the process that it runs in. This program has its own getaddrinfo and
// sigaction, which libcurl calls in place of the system's.
#include "connecting.hpp"

#include <curl/curl.h>
#include <dlfcn.h>
#include <netdb.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <condition_variable>
#include <csignal>
#include <cstdlib>
#include <mutex>

namespace {

/// Holds the lookups of "hanging.test".
struct NameServer {
    void hold(bool holds) {
        const std::scoped_lock lock(mutex);
        holding = holds;
        changed.notify_all();
    }
    void pass() {
        std::unique_lock lock(mutex);
        ++held;
        changed.notify_all();
        // The limit turns a client that waits for the lookup into a failure, and not a hang.
        changed.wait_for(lock, std::chrono::seconds(20), [&] { return !holding; });
        --held;
        changed.notify_all();
    }
    /// Whether any lookup is being held, once that is as `wanted` or a minute has passed.
    bool await_held(bool wanted) {
        std::unique_lock lock(mutex);
        changed.wait_for(lock, std::chrono::minutes(1), [&] { return (held > 0) == wanted; });
        return held > 0;
    }
    bool is_holding_any() {
        const std::scoped_lock lock(mutex);
        return held > 0;
    }

    std::mutex mutex;
    std::condition_variable changed;
    bool holding = false;
    int held = 0;
};

NameServer name_server;
std::atomic<int> sigpipe_changes;
std::atomic<int> sigpipes;

template <class Function>
Function* system_function(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

/// No name reaches a name server: two are this machine, and the rest are unknown.
extern "C" [[gnu::visibility("default")]] int getaddrinfo(const char* name, const char* service,
                                                          const addrinfo* hints,
                                                          addrinfo** result) {
    const std::string_view host = name != nullptr ? name : "";
    if (host == "hanging.test") {
        name_server.pass();
    }
    auto numeric = hints != nullptr ? *hints : addrinfo{};
    numeric.ai_flags |= AI_NUMERICHOST;
    const bool known = host == "hanging.test" || host == "healthy.test";
    return system_function<decltype(getaddrinfo)>("getaddrinfo")(known ? "127.0.0.1" : name,
                                                                 service, &numeric, result);
}

// ThreadSanitizer calls sigaction before it can run instrumented code.
#ifndef __SANITIZE_THREAD__
extern "C" [[gnu::visibility("default")]] int sigaction(int number, const struct sigaction* action,
                                                        struct sigaction* old) noexcept {
    if (number == SIGPIPE && action != nullptr) {
        ++sigpipe_changes;
    }
    using Function = int(int, const struct sigaction*, struct sigaction*);
    return system_function<Function>("sigaction")(number, action, old);
}
#endif

namespace sheaf::http {
namespace {

/// c-ares does not call getaddrinfo, and would ask a real name server.
bool uses_c_ares() {
    return curl_version_info(CURLVERSION_NOW)->ares != nullptr;
}

struct Tenants : Connecting {
    Tenants() {
        // Otherwise the names below would be sent to a real name server.
        REQUIRE(dlsym(RTLD_DEFAULT, "getaddrinfo") != dlsym(RTLD_NEXT, "getaddrinfo"));
        setenv("no_proxy", "*", 1);
        name_server.hold(true);
    }
    Tenants(const Tenants&) = delete;
    Tenants& operator=(const Tenants&) = delete;
    ~Tenants() {
        name_server.hold(false);
        name_server.await_held(false);
    }

    [[nodiscard]] std::string at(const std::string& host) const {
        return "http://" + host + server.url().substr(server.url().rfind(':'));
    }
    void connect_tenants(const std::string& more = "") {
        connect(at("healthy.test"),
                R"("groups":{"b":{"url":)" + quote(at("hanging.test")) + "}}" + more);
    }
};

struct CatchingSigpipe : Connecting {
    CatchingSigpipe() : before(std::signal(SIGPIPE, [](int) { ++sigpipes; })) { sigpipes = 0; }
    CatchingSigpipe(const CatchingSigpipe&) = delete;
    CatchingSigpipe& operator=(const CatchingSigpipe&) = delete;
    ~CatchingSigpipe() { std::signal(SIGPIPE, before); }

    void (*before)(int);
};

}  // namespace

TEST_CASE_FIXTURE(Tenants,
                  "a name lookup that hangs holds up no other tenant, no time-out and no close" *
                      doctest::skip(uses_c_ares())) {
    connect_tenants();
    auto waiting = start(writing(), "b");
    REQUIRE(name_server.await_held(true));
    auto brief = writing();
    brief.deadline = Clock::now() + 100ms;
    CHECK(code(start(brief, "b").get()) == "timeout");
    CHECK(code(send(reading())) == "ok");
    client.reset();
    CHECK(code(waiting.get()) == "closed");
    CHECK(name_server.is_holding_any());
    CHECK(server.methods() == "GET");
}

TEST_CASE_FIXTURE(Tenants, "connect_timeout covers the lookup, and a late answer is still used" *
                               doctest::skip(uses_c_ares())) {
    connect_tenants(R"(,"connect_timeout":300)");
    const auto reply = start(writing(), "b").get();
    CHECK(code(reply) == "unavailable");
    CHECK_CONTAINS(words(reply), "tried 4 times");
    CHECK(name_server.is_holding_any());
    name_server.hold(false);
    CHECK(code(start(writing(), "b").get()) == "ok");
    CHECK(server.methods() == "POST");
}

TEST_CASE_FIXTURE(Tenants, "an unknown name is unavailable" * doctest::skip(uses_c_ares())) {
    connect(at("unknown.test"));
    const auto reply = send(writing());
    CHECK(code(reply) == "unavailable");
    CHECK_CONTAINS(words(reply), "resolve host");
}

TEST_CASE_FIXTURE(Tenants, "behind a proxy, only the proxy's name is looked up" *
                               doctest::skip(uses_c_ares())) {
    setenv("no_proxy", "other.test", 1);
    setenv("http_proxy", at("healthy.test").c_str(), 1);
    connect("http://unknown.test");
    CHECK(code(send(reading())) == "ok");
    client.reset();
    unsetenv("http_proxy");
    CHECK(server.lines() == "GET http://unknown.test/alphas");
}

TEST_CASE_FIXTURE(CatchingSigpipe, "a peer that closes raises no SIGPIPE") {
    connect(server.origin("secure"), trusting());
    auto large = writing();
    large.body = std::string(std::size_t{4} << 20U, ' ');
    server.inject(R"({"hangUp":true,"times":20})");
    CHECK(send_many(large, 20) == "20 outcome_unknown");
    CHECK(sigpipes.load() == 0);

    // Only some versions of libcurl write in a way that raises the signal, as this does.
    std::promise<ssize_t> written;
    client->post([&] {
        std::array<int, 2> ends{};
        const bool open = pipe(ends.data()) == 0 && close(ends[0]) == 0;
        written.set_value(open ? write(ends[1], "x", 1) : 0);
        close(ends[1]);
    });
    CHECK(written.get_future().get() == -1);
    client.reset();
    CHECK(sigpipes.load() == 0);
}

TEST_CASE_FIXTURE(Tenants, "the host's handling of SIGPIPE is not changed, even for a moment" *
                               doctest::skip(uses_c_ares())) {
    const int changes = sigpipe_changes;
    // This closes a client that has sent nothing.
    connect_tenants();
    CHECK(code(send(reading())) == "ok");
    client.reset();
    CHECK(sigpipe_changes.load() == changes);
    sigset_t blocked;
    REQUIRE(pthread_sigmask(SIG_BLOCK, nullptr, &blocked) == 0);
    CHECK(sigismember(&blocked, SIGPIPE) == 0);
}

}  // namespace sheaf::http
