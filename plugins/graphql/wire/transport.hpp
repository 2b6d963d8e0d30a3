// Gathers the fields that a hook call's coroutines wait for, and sends them together until each
// has its result. It runs on the HTTP client's thread alone.
#pragma once

#include "wire/channel.hpp"
#include "wire/document.hpp"
#include "wire/response.hpp"

#include <coroutine>
#include <deque>
#include <memory>
#include <vector>

namespace sheaf::graphql {

/// Its requests keep it alive, so it outlives every coroutine that waits in it.
class Transport : public std::enable_shared_from_this<Transport> {
public:
    class FieldAwaiter : public std::suspend_always {
    public:
        FieldAwaiter(Transport& transport, Field& field) noexcept
            : transport_(&transport), field_(&field) {}
        void await_suspend(std::coroutine_handle<> waiter);

    private:
        Transport* transport_;
        Field* field_;
    };

    /// With `in_order`, writes take effect in the order submitted; else documents go side by side.
    Transport(Channel channel, bool in_order) : channel_(std::move(channel)), in_order_(in_order) {}

    [[nodiscard]] const Channel& channel() const noexcept { return channel_; }
    /// Await this, and then read the field's result.
    [[nodiscard]] FieldAwaiter submit(Field& field) noexcept { return {*this, field}; }
    /// Sends what has been submitted. Only the first round needs this call.
    void flush();

private:
    using Documents = std::vector<Document>;

    void queue(std::vector<Field*>& fields);
    Documents take_ready();
    void send(Documents documents);
    void receive(const Documents& documents, const http::Reply& reply);
    void receive_shared_reply(const Documents& documents, const http::Reply& reply, Json body);
    void apply_analysis(const Document& document, const Analysis& analysis);
    void probe(Document document);
    void resend_in_halves(Document document);
    /// Wakes those that have their results, and sends what they submit next.
    void proceed();
    void fail_unsent_writes();

    Channel channel_;
    bool in_order_;
    /// These two are set only `in_order`: a mutation is out; the reply to one never came.
    bool writing_ = false;
    bool in_doubt_ = false;
    /// Lowered to 1 once the server has found an array too large.
    std::size_t max_documents_ = channel_.settings->limits.max_documents;

    std::vector<Field*> reads_;
    std::vector<Field*> writes_;
    std::deque<Document> ready_;
    /// What must be sent again after the latest reply. It goes ahead of `ready_`.
    Documents to_resend_;
    std::vector<Field*> completed_;
};

}  // namespace sheaf::graphql
