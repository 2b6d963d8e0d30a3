// Importing dicts, lists and logs.
#include "formats/json_syntax.hpp"
#include "formats/members.hpp"
#include "formats/timestamp.hpp"
#include "import/batch_writer.hpp"
#include "import/sink.hpp"
#include "import/stored_log.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <sheaf/structures.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::cli {
namespace {

/// Whether the row has a "value" and otherwise only these members, as an export writes it.
/// Any other row is itself the value.
bool is_entry(Json row, std::initializer_list<std::string_view> names) {
    for (const auto& member : row) {
        const auto is_named = [&](std::string_view name) { return member.name.is_string(name); };
        if (!is_named("value") && std::none_of(names.begin(), names.end(), is_named)) {
            return false;
        }
    }
    return row["value"].exists();
}

std::optional<Timestamp> time_of(Json value, bool assume_utc) {
    if (!value.exists() || value.type() == Json::Type::null || value.is_string("")) {
        return std::nullopt;
    }
    return parse_time(value.type() == Json::Type::string ? value.string() : value.text(),
                      assume_utc);
}

class DictSink final : public Sink {
public:
    explicit DictSink(const Destination& destination)
        : to_(destination),
          writer_(to_, [this] { return to_.store.dict(to_.collection).batched(); }) {}

    void add(const Row& row) override {
        const Json object(row.json);
        const auto key = object[to_.key_field];
        if (!key.exists()) {
            reject("it has no " + excerpt(to_.key_field) + "; name another field with --key");
        }
        writer_.add(line_name(row.line), [&](DictBatch& batch) {
            if (is_entry(object, {to_.key_field, "expires"})) {
                batch.set(key, object["value"].text(), time_of(object["expires"], to_.assume_utc));
            } else {
                batch.set(key, row.json);
            }
        });
        to_.report.note_key(key, row.line);
    }

    void finish() override {
        writer_.finish();
        to_.report.print_replaced();
    }

private:
    const Destination& to_;
    BatchWriter<DictBatch> writer_;
};

/// The file's rows are the list's values from its front, so a second run adds only what is missing.
class ListSink final : public Sink {
public:
    explicit ListSink(const Destination& destination)
        : to_(destination),
          list_(to_.store.list(to_.collection)),
          writer_(to_, [this] { return list_.batched(); }),
          stream_(list_.values()),
          stored_(stream_.begin()),
          comparing_(!to_.append) {}

    void add(const Row& row) override {
        comparing_ = comparing_ && stored_ != std::default_sentinel;
        if (!comparing_) {
            writer_.add(line_name(row.line), [&](ListBatch& batch) { batch.push(row.json); });
            return;
        }
        std::string text;
        append_on_one_line(text, stored_->text());
        if (text != row.json) {
            throw FatalError(
                fmt::format("line {}: the list already has another value in that place; "
                            "to add the file at its end, use --append",
                            row.line));
        }
        to_.report.add_existing();
        try {
            ++stored_;
        } catch (const Error&) {
            to_.report.stop_early();
            throw;
        }
    }

    void finish() override { writer_.finish(); }

private:
    const Destination& to_;
    List list_;
    BatchWriter<ListBatch> writer_;
    Stream<Value> stream_;
    Stream<Value>::Iterator stored_;
    bool comparing_;
};

class LogSink final : public Sink {
public:
    explicit LogSink(const Destination& destination)
        : to_(destination),
          log_(to_.store.log(to_.collection)),
          writer_(to_, [this] { return log_.batched({.keep_timestamps = true}); }) {
        if (!to_.append && !log_.range({}, 1).get().empty()) {
            stored_.emplace(log_);
        }
    }

    void add(const Row& row) override {
        const Json object(row.json);
        const auto time =
            time_of(to_.append ? object[to_.key_field] : key_of(row, to_), to_.assume_utc);
        if (!time && !to_.append) {
            reject("its time is empty");
        }
        const auto value = is_entry(object, {to_.key_field}) ? object["value"].text() : row.json;
        if (stored_ && stored_->match(*time, value)) {
            to_.report.add_existing();
            return;
        }
        writer_.add(line_name(row.line),
                    [&](LogBatch& batch) { batch.log(value, time ? *time : next_now()); });
    }

    void finish() override { writer_.finish(); }

private:
    /// Later at each call, so that the rows keep the file's order.
    Timestamp next_now() {
        now_ = std::max(
            now_ + std::chrono::microseconds(1),
            std::chrono::floor<std::chrono::microseconds>(std::chrono::system_clock::now()));
        return now_;
    }

    const Destination& to_;
    Log log_;
    BatchWriter<LogBatch> writer_;
    std::optional<StoredLog> stored_;
    Timestamp now_;
};

}  // namespace

std::unique_ptr<Sink> dict_sink(const Destination& destination) {
    return std::make_unique<DictSink>(destination);
}

std::unique_ptr<Sink> list_sink(const Destination& destination) {
    return std::make_unique<ListSink>(destination);
}

std::unique_ptr<Sink> log_sink(const Destination& destination) {
    return std::make_unique<LogSink>(destination);
}

}  // namespace sheaf::cli
