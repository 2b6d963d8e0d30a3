// JSON values by key, which may expire.
#pragma once

#include <sheaf/item.hpp>
#include <sheaf/structures/stream.hpp>
#include <sheaf/structures/structure.hpp>
#include <sheaf/structures/value.hpp>

#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf {

/// When a dict entry ends: never, after a time to live, or at a point in time.
class Expiry {
public:
    Expiry() noexcept = default;
    /// It must be positive, and counts from the `set`, in a batch too.
    template <class Rep, class Period>
    Expiry(std::chrono::duration<Rep, Period> ttl) noexcept : ttl_(ttl) {}
    Expiry(Timestamp at) noexcept : at_(at) {}
    Expiry(std::optional<Timestamp> at) noexcept : at_(at) {}

private:
    friend struct detail::StructureAccess;

    std::optional<std::chrono::duration<double, std::micro>> ttl_;
    std::optional<Timestamp> at_;
};

struct DictEntry {
    std::string key;
    Value value;
    std::optional<Timestamp> expires;
};

class DictBatch : public StructureBatch {
public:
    /// Lets `batch[key] = value` stand for `set(key, value)`.
    class [[nodiscard]] Slot {
    public:
        Slot& operator=(std::string_view value) {
            batch_->set(key_, value);
            return *this;
        }
        Slot(const Slot&) = delete;
        Slot& operator=(const Slot&) = delete;
        ~Slot() = default;

    private:
        friend class DictBatch;

        Slot(DictBatch& batch, Key key) noexcept : batch_(&batch), key_(std::move(key)) {}

        DictBatch* batch_;
        Key key_;
    };

    void set(Key key, std::string_view value, const Expiry& expiry = {});
    Slot operator[](Key key) { return {*this, std::move(key)}; }
    void erase(Key key);

private:
    friend class Dict;

    explicit DictBatch(const Structure& structure) : StructureBatch(structure) {}
};

/// An entry that has expired is absent for every call.
class Dict : public Structure {
public:
    Future<std::optional<Value>> get(Key key, const CallOptions& options = no_options) const;
    /// `value` is JSON text. It replaces both the value and the expiry that the key had.
    Future<void> set(Key key, std::string_view value, const Expiry& expiry = {},
                     const CallOptions& options = no_options) const;
    /// Gives whether the key was there.
    Future<bool> erase(Key key, const CallOptions& options = no_options) const;
    /// In key order.
    [[nodiscard]] Stream<DictEntry> entries(std::size_t page_size = default_page_size,
                                            const CallOptions& options = no_options) const;

    [[nodiscard]] DictBatch batched() const { return DictBatch(*this); }
    /// Commits when `fill` returns. If it throws, nothing is written and the exception passes on.
    template <std::invocable<DictBatch&> Fill>
    [[nodiscard]] Future<void> batched(Fill&& fill, const CallOptions& options = no_options) const {
        return detail::fill_and_commit(batched(), std::forward<Fill>(fill), options);
    }

private:
    friend class Store;

    Dict(detail::Ref<detail::Context> context, const detail::CollectionInfo& info) noexcept
        : Structure(std::move(context), info) {}
};

}  // namespace sheaf
