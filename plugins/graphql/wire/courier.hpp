// Gathers the fields that a hook call's coroutines wait for, and sends them together until each
// has its answer. It runs on the HTTP client's thread alone.
#pragma once

#include "wire/document.hpp"
#include "wire/link.hpp"
#include "wire/response.hpp"

#include <coroutine>
#include <deque>
#include <memory>
#include <vector>

namespace sheaf::graphql {

/// Its requests keep it alive, so it outlives every coroutine that waits in it.
class Courier : public std::enable_shared_from_this<Courier> {
public:
    class Asking : public std::suspend_always {
    public:
        Asking(Courier& courier, Field& field) noexcept : courier_(&courier), field_(&field) {}
        void await_suspend(std::coroutine_handle<> waiter);

    private:
        Courier* courier_;
        Field* field_;
    };

    /// With `in_order`, writes take effect in the order asked for; else documents go side by side.
    Courier(Link link, bool in_order) : link_(std::move(link)), in_order_(in_order) {}

    [[nodiscard]] const Link& link() const noexcept { return link_; }
    /// Await this, and then read the field's answer.
    [[nodiscard]] Asking ask(Field& field) noexcept { return {*this, field}; }
    /// Sends what has been asked for. Only the first round needs this call.
    void flush();

private:
    using Documents = std::vector<Document>;

    void queue(std::vector<Field*>& fields);
    Documents take_ready();
    void send(Documents documents);
    void receive(const Documents& documents, const http::Reply& reply);
    void receive_one_for_all(const Documents& documents, const http::Reply& reply, Json body);
    void follow(const Document& document, const Findings& findings);
    void probe(Document document);
    void halve(Document document);
    /// Wakes those that have their answers, and sends what they ask for next.
    void proceed();
    void withhold_writes();

    Link link_;
    bool in_order_;
    /// These two are set only `in_order`: a mutation is out; the reply to one never came.
    bool writing_ = false;
    bool in_doubt_ = false;
    /// Lowered to 1 once the server has found an array too large.
    std::size_t max_documents_ = link_.settings->limits.max_documents;

    std::vector<Field*> reads_;
    std::vector<Field*> writes_;
    std::deque<Document> ready_;
    /// What the latest reply sends back. It goes ahead of `ready_`.
    Documents returned_;
    std::vector<Field*> answered_;
};

}  // namespace sheaf::graphql
