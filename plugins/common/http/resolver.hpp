// Looks up names away from the client's thread.
#pragma once

#include <http/libcurl.hpp>

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace sheaf::http {

/// libcurl waits for a transfer's lookup to return before it lets the transfer end, even at a
/// time-out, and every other transfer waits too. So transfers only read a cache of names, and
/// threads that nobody waits for fill it. They use libcurl, which knows whether the name that
/// matters is the origin's or a proxy's.
class Resolver {
public:
    struct Result {
        std::string origin;
        /// Empty if the cache now has the name.
        std::string failure;
    };

    /// `wake` runs on any thread when there is a result, until the resolver is destroyed.
    explicit Resolver(std::function<void()> wake);
    Resolver(const Resolver&) = delete;
    Resolver& operator=(const Resolver&) = delete;
    ~Resolver();

    /// For CURLOPT_SHARE. A handle that has it must not outlive the resolver.
    [[nodiscard]] CURLSH* cache() const noexcept;

    /// Does nothing if that origin's lookup is still running. Throws if no thread can start.
    void look_up(const std::string& origin);
    std::vector<Result> take_results();

private:
    struct Shared;

    std::shared_ptr<Shared> shared_;
    std::set<std::string> running_;
};

}  // namespace sheaf::http
