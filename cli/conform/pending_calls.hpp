// Puts several calls of a check into one tick.
#pragma once

#include "conform/context.hpp"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace sheaf::cli::conform {

/// Calls that are made now and verified later, so that they share a batch.
class PendingCalls {
public:
    explicit PendingCalls(const CheckContext& context)
        : context_(&context), tick_(context.store().tick()) {}

    template <class T>
    void add(std::string step, Future<T> future, std::string expected) {
        const auto held = std::make_shared<Future<T>>(std::move(future));
        waits_.emplace_back([this, held] { context_->wait(*held); });
        assertions_.emplace_back(
            [this, held, step = std::move(step), expected = std::move(expected)] {
                context_->expect(step, *held, expected);
            });
    }

    void verify() {
        tick_.end();
        // No write may still be under way when a failure leads to the clean-up.
        for (const auto& steps : {waits_, assertions_}) {
            for (const auto& step : steps) {
                step();
            }
        }
    }

private:
    const CheckContext* context_;
    Tick tick_;
    std::vector<std::function<void()>> waits_;
    std::vector<std::function<void()>> assertions_;
};

}  // namespace sheaf::cli::conform
