// One hook call: its operations, and the duty to finish it.
#pragma once

#include <sheaf/sdk/operation.hpp>

#include <chrono>
#include <exception>
#include <utility>
#include <vector>

namespace sheaf::plugin {

/// A range of operations. Its destructor finishes the call, so a hook that works inline just
/// returns, and one that answers later moves the call to where that happens.
/// Const members are safe from any thread. <sheaf/abi/call.h> has the details.
class Call {
public:
    class Iterator {
    public:
        Iterator(const Call& call, std::size_t index) noexcept : call_(&call), index_(index) {}
        Operation operator*() const noexcept { return (*call_)[index_]; }
        Iterator& operator++() noexcept {
            ++index_;
            return *this;
        }
        bool operator==(const Iterator&) const noexcept = default;

    private:
        const Call* call_;
        std::size_t index_;
    };

    Call(const sheaf_host& host, sheaf_call call) noexcept : host_(&host), call_(call) {}
    Call(Call&& other) noexcept : host_(other.host_), call_(std::exchange(other.call_, 0)) {}
    Call& operator=(Call&& other) noexcept {
        if (this != &other) {
            finish();
            host_ = other.host_;
            call_ = std::exchange(other.call_, 0);
        }
        return *this;
    }
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call() {
        // Work that an exception cut short must not fall through and be done a second time.
        if (call_ != 0 && std::uncaught_exceptions() > 0) {
            fail(ErrorCode::plugin, "an exception ended the hook call");
        }
        finish();
    }

    [[nodiscard]] std::size_t size() const noexcept { return host_->call->count(call_); }
    Operation operator[](std::size_t index) const noexcept { return {*host_, call_, index}; }
    [[nodiscard]] Iterator begin() const noexcept { return {*this, 0}; }
    [[nodiscard]] Iterator end() const noexcept { return {*this, size()}; }

    /// The reads, and the writes, each in submission order.
    [[nodiscard]] std::vector<Operation> fetches() const { return filter(true); }
    [[nodiscard]] std::vector<Operation> mutations() const { return filter(false); }
    [[nodiscard]] bool has_writes() const noexcept {
        for (const auto op : *this) {
            if (!is_read(op.type())) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] std::string_view group() const noexcept {
        return from_abi(host_->call->group(call_));
    }
    [[nodiscard]] bool atomic() const noexcept { return has_flag(SHEAF_CALL_ATOMIC); }
    [[nodiscard]] bool skips_session() const noexcept { return has_flag(SHEAF_CALL_SKIP_SESSION); }
    [[nodiscard]] std::uint64_t session() const noexcept { return host_->call->session(call_); }
    [[nodiscard]] std::chrono::milliseconds time_left() const noexcept {
        return std::chrono::milliseconds(host_->call->time_left(call_));
    }

    /// Fails every operation that is still unresolved.
    void fail(ErrorCode code, std::string_view message) const noexcept {
        host_->call->fail(call_, static_cast<sheaf_error_code>(code), to_abi(message));
    }
    /// The same, with the exception that is being handled. An Error keeps its code.
    void fail_with_current_exception() const noexcept {
        try {
            throw;
        } catch (const Error& error) {
            fail(error.code(), error.what());
        } catch (const std::exception& error) {
            fail(ErrorCode::plugin, error.what());
        } catch (...) {
            fail(ErrorCode::plugin, "the hook threw something that is no std::exception");
        }
    }
    /// Lets callers have the results set so far.
    void publish() const noexcept { host_->call->publish(call_); }
    /// Ends the call now. What is unresolved falls through.
    void finish() noexcept {
        if (call_ != 0) {
            host_->call->finish(std::exchange(call_, 0));
        }
    }

private:
    [[nodiscard]] bool has_flag(std::uint32_t flag) const noexcept {
        return (host_->call->flags(call_) & flag) != 0;
    }

    [[nodiscard]] std::vector<Operation> filter(bool reads) const {
        std::vector<Operation> chosen;
        for (const auto op : *this) {
            if (is_read(op.type()) == reads) {
                chosen.push_back(op);
            }
        }
        return chosen;
    }

    const sheaf_host* host_;
    sheaf_call call_;
};

}  // namespace sheaf::plugin
