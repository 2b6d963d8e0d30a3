// A backend that can tell whether a write was lost, doubled or overtaken.
#pragma once

#include <sheaf/plugin.hpp>

#include <cstdint>
#include <map>
#include <mutex>
#include <string>

namespace sheaf::test {

/// Each key has one writer, whose upserts carry rising numbers in "n". Safe from any thread.
class Ledger {
public:
    struct Account {
        std::int64_t latest = 0;
        std::int64_t writes = 0;
        std::int64_t out_of_order = 0;
    };

    void serve(const plugin::Operation& op) {
        const std::scoped_lock lock(mutex_);
        auto& account = accounts_[std::string(op.key())];
        if (op.type() == OpType::upsert) {
            const auto number = Json(op.item())["n"].integer();
            account.out_of_order += number <= account.latest ? 1 : 0;
            account.latest = number;
            ++account.writes;
        }
        op.set_result(R"({"n":)" + std::to_string(account.latest) + "}");
    }

    [[nodiscard]] Account account(const std::string& key) {
        const std::scoped_lock lock(mutex_);
        return accounts_[key];
    }

private:
    std::mutex mutex_;
    std::map<std::string, Account> accounts_;
};

}  // namespace sheaf::test
