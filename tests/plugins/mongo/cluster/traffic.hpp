// Writers that keep a store busy while a test disturbs its servers, and note what they were told.
#pragma once

#include "frame/database.hpp"

#include <atomic>
#include <mutex>
#include <set>
#include <string>
#include <thread>
#include <vector>

namespace sheaf::test::mongo {

/// Each round has a name of its own, under which it creates a todo, pushes to the list, and in one
/// bulk inserts two notes and adds one to its writer's count.
class Traffic {
public:
    explicit Traffic(const Store& store);

    /// Waits until that many more rounds have wholly succeeded. Fails the test after a minute.
    void await_rounds(int count) const;
    /// Stops the writers, and checks that what is stored fits what each call was told.
    /// Gives the outcomes that occurred.
    std::set<std::string> check();

private:
    struct Round {
        std::string name;
        std::string writer;
        std::string create{};
        std::string push{};
        std::string bulk{};
    };

    [[nodiscard]] Round play(Round round) const;

    const Store& store_;
    std::atomic<int> succeeded_ = 0;
    std::mutex mutex_;
    std::vector<Round> rounds_;
    std::vector<std::jthread> writers_;
};

}  // namespace sheaf::test::mongo
