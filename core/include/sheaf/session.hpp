// Several bulks in one transaction.
#pragma once

#include <sheaf/bulk_result.hpp>
#include <sheaf/future.hpp>

#include <memory>
#include <utility>

namespace sheaf {

class Bulk;

namespace detail {
class SessionState;
}  // namespace detail

/// Its bulks see each other's writes, and commit or roll back together. Nobody else sees them
/// before the commit. They must all be for one plugin. If one fails or is refused, the whole
/// session is rolled back.
///
/// Const members are safe from any thread. Bulks, `commit` and `rollback` take effect in the order
/// in which they were called, so there is no need to wait in between. A session does not keep its
/// store open: a close, or a reload that replaces its plugin, rolls it back.
class [[nodiscard]] Session {
public:
    Session(Session&&) noexcept = default;
    Session& operator=(Session&& other) noexcept;
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    /// Rolls back, without waiting, unless `commit` was called.
    ~Session();

    [[nodiscard]] Bulk bulk() const;

    /// Commits, then runs the effects, bulk after bulk. The result has the counts of all its bulks
    /// and their effects' reports, but no keys. If the session was rolled back by a failure, `ok`
    /// is false and the error is that failure.
    Future<BulkResult> commit() const;
    /// Fails as `bad_request` after a commit that succeeded.
    Future<void> rollback() const;

private:
    friend class Store;

    explicit Session(std::shared_ptr<detail::SessionState> state) noexcept
        : state_(std::move(state)) {}

    std::shared_ptr<detail::SessionState> state_;
};

}  // namespace sheaf
