// Filling a structure through one batch after another, or for `--atomic` through a single one.
#pragma once

#include "import/sink.hpp"
#include "import/window_sizer.hpp"
#include "io/terminal.hpp"

#include <functional>
#include <utility>

namespace sheaf::cli {

template <class Batch>
class BatchWriter {
public:
    BatchWriter(const Destination& destination, std::function<Batch()> begin)
        : to_(destination), begin_(std::move(begin)), sizer_(to_.limits), batch_(begin_()) {}

    /// Lets `write` add one row to the batch. `where` names it, should the commit fail.
    template <class Write>
    void add(const std::string& where, Write write) {
        try {
            write(batch_);
        } catch (const Error& error) {
            // Once the one batch is full, every further row would fail alike.
            if (to_.atomic && error.code() == ErrorCode::too_large) {
                to_.report.stop_early();
            }
            throw;
        }
        if (batch_.size() == 1) {
            first_ = where;
        }
        if (!to_.atomic && sizer_.is_full(batch_.size(), batch_.bytes())) {
            send();
        }
    }

    void finish() {
        if (!to_.atomic || !to_.report.has_failures()) {
            send();
        }
        await_sent();
    }

private:
    // Batches are not ordered, so each leaves only once the one before has landed.
    void send() {
        sizer_.measure([this] { await_sent(); });
        if (batch_.size() > 0 && !to_.report.stopped_early()) {
            sent_rows_ = batch_.size();
            sent_first_ = first_;
            sent_ = std::exchange(batch_, begin_()).commit();
        }
    }

    void await_sent() {
        if (!sent_.valid()) {
            return;
        }
        if (const auto result = std::move(sent_).try_get()) {
            to_.report.add_stored(sent_rows_);
        } else {
            to_.report.fail("from " + sent_first_, describe(result.error()), sent_rows_);
            to_.report.stop_early();
        }
    }

    const Destination& to_;
    std::function<Batch()> begin_;
    WindowSizer sizer_;
    Batch batch_;
    std::string first_;
    Future<void> sent_;
    std::string sent_first_;
    std::size_t sent_rows_ = 0;
};

}  // namespace sheaf::cli
