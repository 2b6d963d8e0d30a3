// An intrusive reference count, and the pointer that holds one. Not part of the API.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace sheaf::detail {

/// Starts with one reference, which `make_ref` adopts.
class Counted {
public:
    Counted() = default;
    Counted(const Counted&) = delete;
    Counted& operator=(const Counted&) = delete;
    virtual ~Counted() = default;

    void retain() const noexcept { references_.fetch_add(1, std::memory_order_relaxed); }
    /// The same for an object that no other thread knows yet.
    void retain_unshared() const noexcept {
        references_.store(references_.load(std::memory_order_relaxed) + 1,
                          std::memory_order_relaxed);
    }
    void release() const noexcept {
        if (references_.load(std::memory_order_acquire) == 1 ||
            references_.fetch_sub(1, std::memory_order_acq_rel) == 1) {
            delete this;
        }
    }

private:
    mutable std::atomic<std::uint32_t> references_{1};
};

template <class T>
class Ref {
public:
    Ref() noexcept = default;
    explicit Ref(T& object) noexcept : object_(&object) { object.retain(); }
    Ref(const Ref& other) noexcept : object_(other.object_) {
        if (object_ != nullptr) {
            object_->retain();
        }
    }
    Ref(Ref&& other) noexcept : object_(other.detach()) {}
    template <class Derived>
    Ref(Ref<Derived> other) noexcept : object_(other.detach()) {}
    Ref& operator=(Ref other) noexcept {
        std::swap(object_, other.object_);
        return *this;
    }
    ~Ref() {
        if (object_ != nullptr) {
            object_->release();
        }
    }

    /// Takes over a reference that the caller holds.
    static Ref adopt(T* object) noexcept {
        Ref ref;
        ref.object_ = object;
        return ref;
    }
    /// Hands the reference to the caller.
    [[nodiscard]] T* detach() noexcept { return std::exchange(object_, nullptr); }

    [[nodiscard]] T* get() const noexcept { return object_; }
    T& operator*() const noexcept { return *object_; }
    T* operator->() const noexcept { return object_; }
    explicit operator bool() const noexcept { return object_ != nullptr; }

private:
    T* object_ = nullptr;
};

template <class T, class... Arguments>
Ref<T> make_ref(Arguments&&... arguments) {
    return Ref<T>::adopt(new T(std::forward<Arguments>(arguments)...));
}

}  // namespace sheaf::detail
