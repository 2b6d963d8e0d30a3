// The example of the docs on a plugin that answers from a thread of its own.
#include <support/checks.hpp>

#include <sheaf/sdk/thread.hpp>
#include <sheaf/sheaf.hpp>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <utility>

namespace {

/// Hands calls from a hook to a thread.
class CallQueue {
public:
    void push(sheaf::plugin::Call call) {
        const std::scoped_lock lock(mutex_);
        calls_.push_back(std::move(call));
        changed_.notify_one();
    }

    /// Waits for a call. Gives nothing once the queue is closed and empty.
    std::optional<sheaf::plugin::Call> pop() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return closed_ || !calls_.empty(); });
        if (calls_.empty()) {
            return std::nullopt;
        }
        auto call = std::move(calls_.front());
        calls_.pop_front();
        return call;
    }

    void close() {
        const std::scoped_lock lock(mutex_);
        closed_ = true;
        changed_.notify_one();
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<sheaf::plugin::Call> calls_;
    bool closed_ = false;
};

/// Whether SIGTERM was blocked on the thread that answered.
bool blocks_sigterm = false;

void answer(const sheaf::plugin::Operation& op) {
#ifndef _WIN32
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
    blocks_sigterm = sigismember(&blocked, SIGTERM) == 1;
#endif
    op.set_result(R"({"id":)" + sheaf::quote(op.key()) + "}");
}

class Remote {
public:
    explicit Remote(sheaf::plugin::Setup& setup) {
        setup.on(sheaf::Hook::fetch_first,
                 [this](sheaf::plugin::Call& call) { queue_.push(std::move(call)); });
        thread_ = sheaf::plugin::start_thread("remote-io", [this] {
            while (const auto call = queue_.pop()) {
                answer((*call)[0]);
            }
        });
    }
    ~Remote() {
        queue_.close();
        thread_.join();
    }
    Remote(const Remote&) = delete;
    Remote& operator=(const Remote&) = delete;

private:
    CallQueue queue_;
    std::thread thread_;
};

constexpr auto remote = sheaf::plugin::describe<Remote>("remote", "1.0.0");

}  // namespace

TEST_CASE("a plugin answers from a thread that takes none of the host's signals") {
    const auto store =
        sheaf::Store::open(sheaf::Config{.plugins = {{.name = "remote", .descriptor = &remote}}});
    CHECK(sheaf::test::text(store.collection("todos").find_first("a").get()) == R"({"id":"a"})");
    store.close();
#ifndef _WIN32
    CHECK(blocks_sigterm);
#endif
}
