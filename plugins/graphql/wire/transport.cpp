#include "wire/transport.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace sheaf::graphql {

void Transport::FieldAwaiter::await_suspend(std::coroutine_handle<> waiter) {
    field_->waiter = waiter;
    (field_->route->writes() ? transport_->writes_ : transport_->reads_).push_back(field_);
}

void Transport::flush() {
    queue(reads_);
    queue(writes_);
    for (auto documents = take_ready(); !documents.empty(); documents = take_ready()) {
        send(std::move(documents));
    }
}

void Transport::queue(std::vector<Field*>& fields) {
    if (fields.size() > 1 && fields.front()->route->writes() && fields.front()->propagates_null() &&
        channel_.settings->on_error == OnError::unknown && !std::exchange(*channel_.warned, true)) {
        channel_.host.log(
            LogLevel::warning,
            "each " + fields.front()->route->field +
                " ends its document, since it may be non-null; set `on_mutation_error`, "
                "or its `non_null: false`, to send such writes together");
    }
    std::ranges::move(pack(fields, *channel_.settings), std::back_inserter(ready_));
    fields.clear();
}

Transport::Documents Transport::take_ready() {
    Documents documents;
    std::size_t size = 0;
    while (!ready_.empty() && documents.size() < max_documents_) {
        auto& next = ready_.front();
        const bool waits = in_order_ && next.writes();
        size += next.size();
        if ((waits && writing_) ||
            (!documents.empty() && size > channel_.settings->limits.max_body_size)) {
            break;
        }
        writing_ = writing_ || waits;
        documents.push_back(std::move(next));
        ready_.pop_front();
    }
    return documents;
}

void Transport::send(Documents documents) {
    std::string body;
    if (documents.size() == 1) {
        body = documents.front().render();
    } else {
        body = "[";
        for (const auto& document : documents) {
            append_part(body, "", document.render());
        }
        body += ']';
    }
    const bool writes = std::ranges::any_of(documents, &Document::writes);
    channel_.post(
        std::move(body), writes,
        [self = shared_from_this(), sent = std::move(documents)](const http::Reply& reply) {
            self->receive(sent, reply);
            self->proceed();
        });
}

void Transport::receive(const Documents& documents, const http::Reply& reply) {
    writing_ = writing_ && std::ranges::none_of(documents, &Document::writes);
    in_doubt_ = in_doubt_ || (in_order_ && reply.failed_as(ErrorCode::outcome_unknown));
    const auto body = channel_.json(reply);
    std::vector<Response> responses;
    if (documents.size() == 1) {
        responses.push_back({body, &reply});
    } else if (body.type() == Json::Type::array && !reply.failed_as(ErrorCode::outcome_unknown)) {
        for (const auto& entry : body) {
            responses.push_back({entry.value});
        }
    }
    if (responses.size() != documents.size()) {
        receive_shared_reply(documents, reply, body);
        return;
    }
    for (std::size_t index = 0; index < documents.size(); ++index) {
        const auto& document = documents[index];
        apply_analysis(
            document, analyze(document, responses[index], *channel_.settings, channel_.endpoint()));
    }
}

void Transport::receive_shared_reply(const Documents& documents, const http::Reply& reply,
                                     Json body) {
    const bool too_large = reply.failed_as(ErrorCode::too_large);
    max_documents_ = too_large ? 1 : max_documents_;
    // Only errors can be meant for every document.
    const auto errors = "{\"errors\":" + std::string(body["errors"].text()) + '}';
    const bool has_errors = body["errors"].exists() && !body["data"].exists();
    const Response response{has_errors ? Json(errors) : Json(), &reply};
    for (const auto& document : documents) {
        // The HTTP layer retries no request with a write in it, but its reads are safe to repeat.
        if (too_large || (!document.writes() && reply.failed_as(ErrorCode::outcome_unknown))) {
            to_resend_.push_back(document);
            continue;
        }
        for (auto* field : document.fields) {
            const Document alone{{field}};
            analyze(alone, response, *channel_.settings, channel_.endpoint());
            completed_.push_back(field);
        }
    }
}

void Transport::apply_analysis(const Document& document, const Analysis& analysis) {
    if (analysis.refused && !document.probed) {
        probe(document);
        return;
    }
    Document resend{.fields = {}, .deferred = true};
    Document to_bisect{.fields = {}, .probed = document.probed};
    for (std::size_t position = 0; position < document.fields.size(); ++position) {
        auto* field = document.fields[position];
        switch (analysis.dispositions[position]) {
            case Disposition::complete: completed_.push_back(field); break;
            case Disposition::resend: resend.fields.push_back(field); break;
            case Disposition::bisect: to_bisect.fields.push_back(field); break;
        }
    }
    resend_in_halves(std::move(to_bisect));
    // A reply may name only one bad field of many. Halves keep the rounds few and small then.
    if (document.deferred) {
        resend_in_halves(std::move(resend));
    } else if (!resend.fields.empty()) {
        to_resend_.push_back(std::move(resend));
    }
}

// Looking for the field at fault is worth it only if the server takes any document at all.
void Transport::probe(Document document) {
    const bool blocks = in_order_ && document.writes();
    writing_ = writing_ || blocks;
    document.probed = true;
    channel_.post(R"({"query":"{__typename}"})", false,
                  [self = shared_from_this(), blocks,
                   refused = std::move(document)](const http::Reply& reply) {
                      self->writing_ = self->writing_ && !blocks;
                      if (self->channel_.json(reply)["data"].type() == Json::Type::object) {
                          self->resend_in_halves(refused);
                      } else {
                          std::ranges::copy(refused.fields, std::back_inserter(self->completed_));
                      }
                      self->proceed();
                  });
}

void Transport::resend_in_halves(Document document) {
    auto second = document;
    const auto middle = static_cast<std::ptrdiff_t>(document.fields.size() / 2);
    document.fields.erase(document.fields.begin() + middle, document.fields.end());
    second.fields.erase(second.fields.begin(), second.fields.begin() + middle);
    for (auto* half : {&document, &second}) {
        if (!half->fields.empty()) {
            to_resend_.push_back(std::move(*half));
        }
    }
}

void Transport::proceed() {
    ready_.insert(ready_.begin(), std::make_move_iterator(to_resend_.begin()),
                  std::make_move_iterator(to_resend_.end()));
    to_resend_.clear();
    do {
        for (auto* field : std::exchange(completed_, {})) {
            field->waiter.resume();
        }
        if (in_doubt_) {
            fail_unsent_writes();
        }
    } while (!completed_.empty());
    flush();
    channel_.call->publish();
}

void Transport::fail_unsent_writes() {
    queue(writes_);
    const Error error(
        ErrorCode::unavailable,
        "not sent, since it could overtake an earlier write whose outcome is unknown");
    for (const auto& document : ready_) {
        for (auto* field : document.writes() ? document.fields : std::vector<Field*>()) {
            field->result = {.kind = FieldResult::Kind::failed, .error = error};
            completed_.push_back(field);
        }
    }
    std::erase_if(ready_, [](const Document& document) { return document.writes(); });
}

}  // namespace sheaf::graphql
