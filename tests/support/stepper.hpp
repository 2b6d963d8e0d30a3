// An executor with a clock that a test steps by hand: no threads, no sleeps.
#pragma once

#include <sheaf/executor.hpp>

#include <chrono>
#include <memory>

namespace sheaf::test {

/// Pass it to Store::open. Nothing happens in the store but inside `run` and `advance`.
class Stepper {
public:
    Stepper();

    /// Runs what is posted or due, until nothing is left.
    void run() const;
    /// Runs one posted task, and tells whether there was one.
    bool step() const;
    /// Moves the clock, stopping at each alarm on the way.
    void advance(std::chrono::nanoseconds time) const;

    [[nodiscard]] std::unique_ptr<detail::Driver> driver() const;

private:
    struct Loop;
    class Driver;

    std::shared_ptr<Loop> loop_;
};

}  // namespace sheaf::test

template <>
struct sheaf::detail::DriverFor<sheaf::test::Stepper> {
    static std::unique_ptr<Driver> make(const test::Stepper& stepper) { return stepper.driver(); }
};
