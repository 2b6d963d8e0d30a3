// Hooks of any tier in front of a real backend, whose own plugin has only some of them.
#pragma once

#include <sheaf/store.hpp>

#include <atomic>
#include <cstdint>
#include <iosfwd>

namespace sheaf::test::linked {

struct FrontShape {
    int tier = 1;
    /// Whether it also has `create_many`, `update_many` and `delete_many`.
    bool many = false;
    bool ordered = true;
    std::uint32_t workers = 1;
};

std::ostream& operator<<(std::ostream& out, const FrontShape& shape);

/// Serves each operation by making the same call on another store, and waiting for it. Whatever
/// its hooks declare, they take a call's operations in submission order. It has no `execute_bulk`,
/// so it serves only bulks that can go as plain writes.
class Front {
public:
    /// `backend` must outlive this, and this the stores that use `plugin`.
    Front(FrontShape shape, const Store& backend) : shape_(shape), backend_(backend) {}

    [[nodiscard]] PluginConfig plugin();
    /// A store has no call that only reserves numbers, so the sequence's counter is kept here.
    [[nodiscard]] std::int64_t last_number() const { return last_number_; }

private:
    FrontShape shape_;
    const Store& backend_;
    std::atomic<std::int64_t> last_number_{0};
};

}  // namespace sheaf::test::linked
