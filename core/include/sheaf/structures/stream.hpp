// Iteration over a structure, a page at a time.
#pragma once

#include <sheaf/future.hpp>

#include <cstddef>
#include <functional>
#include <iterator>
#include <utility>
#include <vector>

namespace sheaf {

namespace detail {
struct StructureAccess;
}  // namespace detail

/// How many entries a Stream holds at a time, unless it is told otherwise.
inline constexpr std::size_t default_page_size = 1000;

/// One pass over a structure, for one thread at a time. It holds one page in memory and no lock,
/// so it is no snapshot: later pages show what was written meanwhile.
///
/// A range-for blocks on each page and throws what fails. Code that must not block calls
/// `next_page` instead.
template <class T>
class Stream {
public:
    class Iterator {
    public:
        using value_type = T;
        using difference_type = std::ptrdiff_t;

        T& operator*() const noexcept { return stream_->page_[stream_->at_]; }
        T* operator->() const noexcept { return &**this; }
        Iterator& operator++() {
            ++stream_->at_;
            stream_->refill();
            return *this;
        }
        void operator++(int) { ++*this; }
        bool operator==(std::default_sentinel_t /*end*/) const noexcept {
            return stream_->page_.empty();
        }

    private:
        friend class Stream;

        explicit Iterator(Stream& stream) noexcept : stream_(&stream) {}

        Stream* stream_;
    };

    Stream(Stream&&) noexcept = default;
    Stream& operator=(Stream&&) noexcept = default;
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream() = default;

    /// The entries behind the last page that arrived; none at the end. Wait for one page before
    /// asking for the next. After a failure it asks for the same page again.
    Future<std::vector<T>> next_page() { return fetch_(); }

    Iterator begin() {
        refill();
        return Iterator(*this);
    }
    static constexpr std::default_sentinel_t end() noexcept { return {}; }

private:
    friend struct detail::StructureAccess;

    explicit Stream(std::function<Future<std::vector<T>>()> fetch) noexcept
        : fetch_(std::move(fetch)) {}

    void refill() {
        if (at_ == page_.size()) {
            page_.clear();
            at_ = 0;
            page_ = next_page().get();
        }
    }

    std::function<Future<std::vector<T>>()> fetch_;
    std::vector<T> page_;
    std::size_t at_ = 0;
};

}  // namespace sheaf
