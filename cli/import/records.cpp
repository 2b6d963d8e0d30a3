// Importing records as queued upserts, each with an outcome of its own.
#include "import/sink.hpp"
#include "import/window_sizer.hpp"
#include "io/terminal.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

class RecordSink final : public Sink {
public:
    explicit RecordSink(const Destination& destination)
        : to_(destination), collection_(to_.store.collection(to_.collection)), sizer_(to_.limits) {}

    void add(const Row& row) override {
        const bool has_key = key_of(row, to_).exists();
        if (has_key && upserts_ == Upserts::unknown && probe(row)) {
            return;
        }
        if (!tick_) {
            tick_ = to_.store.tick();
        }
        if (has_key && upserts_ == Upserts::yes) {
            filling_.push_back({row.line, collection_.upsert(row.json), {}});
        } else {
            filling_.push_back(
                {row.line, collection_.create(row.json), std::string(has_key ? row.json : "")});
        }
        bytes_ += row.json.size();
        if (sizer_.is_full(filling_.size(), bytes_)) {
            send();
        }
    }

    void finish() override {
        send();
        await_sent();
    }

private:
    enum class Upserts : std::uint8_t { unknown, yes, no };
    struct Pending {
        std::size_t line;
        Future<Item> result;
        /// The row, if it is to be sent as an update should its key be taken.
        std::string fallback;
    };

    /// Sends a row alone, to learn whether the backend has upserts. False if it has none.
    bool probe(const Row& row) {
        const auto result = collection_.upsert(row.json).try_get();
        const auto code = result ? std::nullopt : std::optional(result.error().code());
        if (code == ErrorCode::unsupported || code == ErrorCode::unhandled) {
            upserts_ = Upserts::no;
            print_diagnostic("note: no plugin upserts into " + to_.collection +
                             ", so rows are created, or updated where their keys exist");
            return false;
        }
        if (code != ErrorCode::bad_request && code != ErrorCode::too_large) {
            upserts_ = Upserts::yes;
        }
        count(row.line, result);
        return true;
    }

    void send() {
        tick_.reset();
        if (!sent_.empty()) {
            sizer_.measure([this] { await_sent(); });
        }
        std::swap(sent_, filling_);
        bytes_ = 0;
    }

    void await_sent() {
        // Waiting for the last first saves a wake-up for each of the others.
        if (!sent_.empty()) {
            sent_.back().result.wait();
        }
        if (upserts_ == Upserts::no) {
            update_conflicts();
        }
        for (auto& pending : sent_) {
            count(pending.line, std::move(pending.result).try_get());
        }
        sent_.clear();
    }

    void update_conflicts() {
        std::vector<Pending*> conflicts;
        for (auto& pending : sent_) {
            // Servers differ in how they refuse a key that is taken, so any refusal gets a try.
            if (!pending.result.try_get() && !pending.fallback.empty() &&
                Json(pending.fallback)[to_.key_field].key_text() &&
                pending.result.try_get().error().code() != ErrorCode::outcome_unknown) {
                conflicts.push_back(&pending);
            }
        }
        std::vector<Future<Item>> updates;
        updates.reserve(conflicts.size());
        const auto tick = to_.store.tick();
        for (const auto* pending : conflicts) {
            const auto& row = pending->fallback;
            updates.push_back(collection_.update(Json(row)[to_.key_field], row));
        }
        for (std::size_t i = 0; i < updates.size(); ++i) {
            const auto result = updates[i].try_get();
            if (result || result.error().code() != ErrorCode::not_found) {
                conflicts[i]->result = std::move(updates[i]);
            }
        }
    }

    void count(std::size_t line, const Result<Item>& result) const {
        if (result) {
            to_.report.add_stored(1);
        } else {
            to_.report.fail(line_name(line), result.error());
        }
    }

    const Destination& to_;
    Collection collection_;
    WindowSizer sizer_;
    Upserts upserts_ = Upserts::unknown;
    std::optional<Tick> tick_;
    std::vector<Pending> filling_;
    std::vector<Pending> sent_;
    std::size_t bytes_ = 0;
};

}  // namespace

std::unique_ptr<Sink> record_sink(const Destination& destination) {
    return std::make_unique<RecordSink>(destination);
}

}  // namespace sheaf::cli
