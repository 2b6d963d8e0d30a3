#include "effects/leases.hpp"

#include "text/utf8.hpp"

#include <algorithm>

namespace sheaf::detail {

constexpr std::size_t longest_error = 2000;

Leases::Leases(AsyncOperation& operation, Outbox outbox, std::chrono::milliseconds length)
    : operation_(operation.shared_from_this()), outbox_(std::move(outbox)), length_(length) {}

void Leases::hold(const EffectRecord& record) {
    const auto until = record.retry.leased_until;
    expiry_ = held_.empty() ? until : std::min(expiry_, until);
    held_.insert(record.key());
    if (!std::exchange(renewing_, true)) {
        renew(shared_from_this());
    }
}

// A bulk leases all its effects at once, so one that was never claimed may never have run. It is
// not parked before it has.
Task<bool> Leases::claim(EffectRecord& record, std::size_t max_attempts) {
    const auto& collection = outbox_.collection();
    auto& retry = record.retry;
    if (retry.was_cut_short()) {
        ++retry.attempts;
        retry.last_error = "its process died, or lost its lease, while the effect was due";
        retry.parked = retry.attempts >= max_attempts && record.claims > 0;
    }
    retry.leased_until = retry.parked ? WallTime() : wall_now() + length_;
    std::vector<Request> writes;
    // The update is there to fail if the record has moved; a delete would just be skipped.
    writes.push_back(change(collection, OpType::bulk_update, record.key(), record.retry));
    writes.push_back(deletion(collection, record.key()));
    ++record.claims;
    writes.push_back(record.insertion(collection));
    try {
        co_await outbox_.write(*operation_, std::move(writes));
    } catch (const Error& error) {
        if (error.code() == ErrorCode::not_found || error.code() == ErrorCode::conflict) {
            co_return false;
        }
        throw;
    }
    if (!retry.parked) {
        hold(record);
    }
    co_return true;
}

void Leases::release(EffectRecord& record, const EffectReport& report, std::size_t max_attempts) {
    held_.erase(record.key());
    if (report.ok) {
        return enqueue(deletion(outbox_.collection(), record.key()));
    }
    if (!report.skipped) {
        ++record.retry.attempts;
        record.retry.failed_at = wall_now();
        // A backend's words may be of any length and encoding.
        const std::string message = report.errors.front().what();
        record.retry.last_error = as_utf8(message.substr(0, longest_error));
        record.retry.parked = record.retry.attempts >= max_attempts;
    }
    record.retry.leased_until = {};
    enqueue(change(outbox_.collection(), OpType::bulk_patch, record.key(), record.retry));
}

Task<std::optional<Error>> Leases::close() {
    held_.clear();
    while (writing_) {
        co_await written_.wait();
    }
    co_return error_;
}

void Leases::enqueue(Request write) {
    queue_.push_back(std::move(write));
    if (!std::exchange(writing_, true)) {
        write_queue(shared_from_this());
    }
}

Detached Leases::write_queue(std::shared_ptr<Leases> self) {
    // Lets what is decided in this turn of the loop join the first write.
    co_await self->operation_->pause(std::chrono::milliseconds(0));
    while (!self->queue_.empty()) {
        auto writes = std::exchange(self->queue_, {});
        self->renewal_queued_ = false;
        try {
            co_await self->outbox_.write(*self->operation_, std::move(writes));
        } catch (const Error& error) {
            self->error_ = self->error_.value_or(error);
        }
    }
    self->writing_ = false;
    self->written_.set();
}

Detached Leases::renew(std::shared_ptr<Leases> self) {
    const auto step = std::clamp(self->length_ / 6, std::chrono::milliseconds(1), longest_pause);
    while (!self->held_.empty()) {
        const auto now = wall_now();
        if (!self->renewal_queued_ && self->expiry_ - now < self->length_ * 2 / 3) {
            self->renewal_queued_ = true;
            self->expiry_ = now + self->length_;
            for (const auto& key : self->held_) {
                self->enqueue(renewal(self->outbox_.collection(), key, self->expiry_));
            }
        }
        co_await self->operation_->pause(step);
    }
    self->renewing_ = false;
}

}  // namespace sheaf::detail
