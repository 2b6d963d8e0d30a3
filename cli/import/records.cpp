// Importing records as queued upserts, each with an outcome of its own.
#include "import/record_writer.hpp"
#include "import/window_sizer.hpp"
#include "io/terminal.hpp"

#include <sheaf/structures.hpp>

#include <set>
#include <utility>

namespace sheaf::cli {
namespace {

class UpsertWriter final : public RecordWriter {
public:
    explicit UpsertWriter(const Destination& destination)
        : to_(destination), collection_(to_.store.collection(to_.collection)), sizer_(to_.limits) {}

    void write(const RecordRow& row) override {
        const auto key = Json(row.json)[to_.key_field];
        const bool has_key = key.exists() && key.type() != Json::Type::null;
        if (has_key && row.vector.empty() && upserts_ == Upserts::unknown && probe(row)) {
            return;
        }
        // Within a batch, a key could be assigned before the row that names it is stored.
        if (std::exchange(last_had_key_, has_key) && !has_key) {
            send();
            await_sent();
        }
        if (!tick_) {
            tick_ = to_.store.tick();
        }
        auto pending = pending_for(row);
        if (!row.vector.empty()) {
            pending.indexed = to_.store.documents(to_.collection).index(row.json, row.vector);
        } else if (has_key && upserts_ == Upserts::yes) {
            pending.result = collection_.upsert(row.json);
        } else {
            pending.result = collection_.create(row.json);
            pending.fallback = has_key ? row.json : "";
        }
        filling_.push_back(std::move(pending));
        bytes_ += row.json.size() + row.vector.size_bytes();
        if (sizer_.is_full(filling_.size(), bytes_)) {
            send();
        }
    }

    void finish() override {
        send();
        await_sent();
        to_.report.print_replaced();
    }

private:
    using Pass = RecordRow::Pass;
    enum class Upserts : std::uint8_t { unknown, yes, no };
    struct Pending {
        std::size_t line;
        Pass pass;
        /// One of the two is valid.
        Future<Item> result{};
        Future<void> indexed{};
        /// The key as JSON, unless the stored item will tell it.
        std::string key{};
        /// The row, if it is to be sent as an update should its key be taken.
        std::string fallback{};
    };

    [[nodiscard]] Pending pending_for(const RecordRow& row) const {
        Pending pending{row.line, row.pass};
        if (row.pass != Pass::only || !row.vector.empty()) {
            pending.key = Json(row.json)[to_.key_field].text();
        }
        return pending;
    }

    /// Sends a row alone, to learn whether the backend has upserts. False if it has none.
    bool probe(const RecordRow& row) {
        // Rows are written and counted in their order.
        send();
        await_sent();
        auto pending = pending_for(row);
        pending.result = collection_.upsert(row.json);
        const auto result = pending.result.try_get();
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
        count(pending);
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
        if (!sent_.empty() && sent_.back().result.valid()) {
            sent_.back().result.wait();
        }
        if (upserts_ == Upserts::no) {
            update_conflicts();
        }
        for (auto& pending : sent_) {
            count(pending);
        }
        sent_.clear();
    }

    void update_conflicts() {
        std::vector<Pending*> conflicts;
        for (auto& pending : sent_) {
            // Servers differ in how they refuse a key that is taken, so any refusal gets a try.
            if (!pending.fallback.empty() && !pending.result.try_get() &&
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

    void count(Pending& pending) {
        if (pending.indexed.valid()) {
            const auto result = std::move(pending.indexed).try_get();
            result ? count_stored(pending, Json(pending.key))
                   : count_failed(pending, result.error());
        } else if (const auto result = std::move(pending.result).try_get()) {
            // The backend's spelling of a key decides which rows are one.
            count_stored(pending, result.value()[to_.key_field]);
        } else {
            count_failed(pending, result.error());
        }
    }

    void count_stored(const Pending& pending, Json key) const {
        if (pending.pass != Pass::first) {
            to_.report.note_key(key, pending.line);
            to_.report.add_stored(1);
        }
    }

    void count_failed(const Pending& pending, const Error& error) {
        if (pending.pass == Pass::first) {
            refused_at_first_.insert(pending.key);
        } else if (pending.pass == Pass::second && !refused_at_first_.contains(pending.key)) {
            to_.report.fail(line_name(pending.line),
                            Error(error.code(), std::string(error.what()) +
                                                    "; the row is part of a cycle, and was stored "
                                                    "without the reference that closes it"));
        } else {
            to_.report.fail(line_name(pending.line), error);
        }
    }

    const Destination& to_;
    Collection collection_;
    WindowSizer sizer_;
    Upserts upserts_ = Upserts::unknown;
    bool last_had_key_ = false;
    std::optional<Tick> tick_;
    std::vector<Pending> filling_;
    std::vector<Pending> sent_;
    std::size_t bytes_ = 0;
    /// The keys of rows whose first pass failed.
    std::set<std::string> refused_at_first_;
};

}  // namespace

std::unique_ptr<RecordWriter> upsert_writer(const Destination& destination) {
    return std::make_unique<UpsertWriter>(destination);
}

}  // namespace sheaf::cli
