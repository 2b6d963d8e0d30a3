// A move-only function without arguments. Not part of the API.
#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

namespace sheaf::detail {

class Callback {
public:
    struct Node {
        Node() = default;
        Node(const Node&) = delete;
        Node& operator=(const Node&) = delete;
        virtual ~Node() = default;
        virtual void run() = 0;

        /// Links the tasks that wait on one future.
        Node* next = nullptr;
        /// It is Sheaf's own and takes no lock of the host's, so it may run on any thread.
        bool internal = false;
    };

    template <class Function>
        requires(!std::same_as<Function, Callback>)
    Callback(Function function) : node_(new Holder<Function>(std::move(function))) {}

    template <class Function>
    static Callback internal(Function function) {
        Callback task(std::move(function));
        task.node_->internal = true;
        return task;
    }

    void operator()() const { node_->run(); }
    [[nodiscard]] Node* node() const noexcept { return node_.get(); }
    /// Hands the node, and the duty to delete it, to the caller.
    [[nodiscard]] Node* detach() noexcept { return node_.release(); }

private:
    template <class Function>
    struct Holder final : Node {
        explicit Holder(Function&& held) : function(std::move(held)) {}
        void run() override { function(); }

        Function function;
    };

    std::unique_ptr<Node> node_;
};

}  // namespace sheaf::detail
