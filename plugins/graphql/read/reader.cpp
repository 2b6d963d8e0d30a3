#include "read/reader.hpp"

#include "wire/refusal.hpp"
#include "wire/splitting.hpp"

#include <set>
#include <utility>

namespace sheaf::graphql {

Task<ReadResult> Reader::read(Field field) {
    Read read;
    read.field = &field;
    waiting_.push_back(&read);
    co_await Suspend(read.waiter);
    co_return std::move(read.result);
}

void Reader::gather() {
    if (!waiting_.empty()) {
        start(std::exchange(waiting_, {}));
    }
}

http::Detached Reader::start(Reads reads) {
    auto asking = ask_all(std::move(reads), History());
    co_await std::move(asking);
}

Task<bool> Reader::ask_all(Reads reads, History history) {
    std::vector<Task<bool>> tasks;
    for (auto next = reads.begin(); next != reads.end();) {
        DocumentBudget budget(transport_->settings().limits, transport_->facts());
        const auto first = next;
        for (; next != reads.end() && budget.has_room(*(*next)->field); ++next) {
            budget.add(*(*next)->field);
        }
        tasks.push_back(ask(Reads(first, next), history));
    }
    return all_true(std::move(tasks));
}

Task<bool> Reader::ask_in_halves(const Reads& reads, History history) {
    return send_both_halves(reads, [&](Reads half) { return ask_all(std::move(half), history); });
}

Task<bool> Reader::ask(Reads reads, History history) {
    std::vector<const Field*> fields;
    for (const auto* read : reads) {
        fields.push_back(read->field);
    }
    const Document document(std::move(fields));
    auto sending = transport_->send(document.render());
    auto response = co_await std::move(sending);
    auto results = read_results(document, response, transport_->errors());

    Reads done;
    Reads wiped;
    Reads doubtful;
    Reads throttled;
    for (std::size_t position = 0; position < reads.size(); ++position) {
        auto* read = reads[position];
        read->result = std::move(results.fields[position]);
        switch (read->result.next) {
            case ReadResult::Next::nothing: done.push_back(read); break;
            case ReadResult::Next::ask_again: wiped.push_back(read); break;
            case ReadResult::Next::bisect: doubtful.push_back(read); break;
            case ReadResult::Next::wait: throttled.push_back(read); break;
        }
    }
    if (results.refused && (reads.size() > 1 || reads.front()->field->route->many)) {
        auto splitting = after_refusal(std::move(reads), std::move(response), history);
        co_return co_await std::move(splitting);
    }

    std::vector<Task<bool>> tasks;
    tasks.push_back(ask_in_halves(doubtful, history));
    history.throttled = done.empty() ? history.throttled + 1 : 1;
    if (!throttled.empty() && transport_->slow_down(response, history.throttled)) {
        tasks.push_back(ask_all(std::exchange(throttled, {}), history));
    }
    // A reply may name only one bad field of many. Halves keep the rounds few and small then.
    const bool again = std::exchange(history.wiped, true);
    tasks.push_back(again ? ask_in_halves(wiped, history) : ask_all(std::move(wiped), history));
    done.insert(done.end(), throttled.begin(), throttled.end());

    for (auto* read : done) {
        read->waiter.resume();
    }
    auto rest = all_true(std::move(tasks));
    const bool took_rest = co_await std::move(rest);
    co_return !results.refused && took_rest;
}

Task<bool> Reader::after_refusal(Reads reads, Response response, History history) {
    const bool is_limit = is_over_limit(response);
    // Looking for the field at fault is worth it only if the server takes any document at all.
    if (!is_limit && !response.failed_as(ErrorCode::too_large) && !history.probed) {
        auto sending = transport_->send(R"({"query":"{__typename}"})");
        const auto trivial = co_await std::move(sending);
        if (Json(trivial.body)["data"].type() != Json::Type::object) {
            for (auto* read : reads) {
                read->result.is_general = true;
                read->waiter.resume();
            }
            co_return false;
        }
        history.probed = true;
    }
    if (reads.size() == 1) {
        // Whoever reads many keys with it can try fewer.
        reads.front()->waiter.resume();
        co_return false;
    }
    std::set<const Route*> routes;
    for (const auto* read : reads) {
        routes.insert(read->field->route);
    }
    const auto send = [this, history](Reads part) { return ask_all(std::move(part), history); };
    const auto remember = [&](std::size_t size) {
        for (const auto* route : routes) {
            transport_->facts().fields.lower(*route, size);
        }
    };
    const auto first = smaller_size(response, reads.size());
    auto splitting =
        send_in_parts(std::move(reads), first,
                      is_limit && (routes.size() == 1 || first >= smallest_guess), send, remember);
    co_return co_await std::move(splitting);
}

}  // namespace sheaf::graphql
