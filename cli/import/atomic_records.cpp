// Importing records all or nothing: bulks in one session, or else a single bulk.
#include "import/sink.hpp"
#include "import/window_sizer.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/bulk.hpp>

#include <algorithm>
#include <set>
#include <utility>

namespace sheaf::cli {
namespace {

bool has_sessions(const Store& store, const std::string& collection) {
    const auto route = store.route(collection, OpType::bulk_insert);
    if (route.empty()) {
        throw FatalError(
            "--atomic needs a backend with transactions, and no plugin runs bulks on " +
            sheaf::quote(collection));
    }
    const auto plugins = store.plugins();
    return std::any_of(plugins.begin(), plugins.end(), [&](const PluginInfo& plugin) {
        return plugin.name == route.front().plugin &&
               std::count(plugin.hooks.begin(), plugin.hooks.end(), Hook::end_session) > 0;
    });
}

/// A bulk names a write by its position, which means nothing to someone who has a file.
Error without_position(const Error& error) {
    const std::string_view text = error.what();
    const auto end = text.starts_with("writes[") ? text.find("]: ") : std::string_view::npos;
    return end == std::string_view::npos ? error
                                         : Error(error.code(), std::string(text.substr(end + 3)));
}

class AtomicRecordSink final : public Sink {
public:
    explicit AtomicRecordSink(const Destination& destination)
        : to_(destination),
          collection_(to_.store.collection(to_.collection)),
          sizer_(to_.limits),
          session_(has_sessions(to_.store, to_.collection) ? std::optional(to_.store.session())
                                                           : std::nullopt),
          bulk_(new_bulk()) {}

    void add(const Row& row) override {
        const auto key = key_of(row, to_);
        if (to_.report.has_failures()) {
            return;
        }
        if (!tick_) {
            tick_ = to_.store.tick();
        }
        window_.push_back({row.line, std::string(row.json),
                           key.exists() ? collection_.find_first(Key(key)) : Stored()});
        bytes_ += row.json.size();
        if (sizer_.is_full(window_.size(), bytes_)) {
            write_window();
        }
    }

    void finish() override {
        write_window();
        if (!session_) {
            send();
        }
        await_sent();
        if (session_ && !to_.report.has_failures()) {
            sent_ = session_->commit();
            await_sent();
        }
        if (!to_.report.has_failures()) {
            to_.report.add_stored(rows_);
        }
    }

private:
    using Stored = Future<std::optional<Item>>;
    struct Pending {
        std::size_t line;
        std::string json;
        Stored stored;
    };

    [[nodiscard]] Bulk new_bulk() const { return session_ ? session_->bulk() : to_.store.bulk(); }

    void write_window() {
        tick_.reset();
        for (const auto& row : window_) {
            try {
                if (!to_.report.has_failures()) {
                    write_row(row);
                }
            } catch (const Error& error) {
                to_.report.fail(line_name(row.line), without_position(error));
            }
            lines_.resize(bulk_.size(), row.line);
        }
        rows_ += window_.size();
        window_.clear();
        bytes_ = 0;
        if (session_) {
            send();
        }
    }

    void write_row(const Pending& row) {
        if (row.stored.valid()) {
            const Key key(Json(row.json)[to_.key_field]);
            const auto stored = row.stored.get();
            if (stored && update(key, stored->json(), Json(row.json))) {
                return;
            }
            // The key may be new to the database, and yet stand higher up in this file.
            bulk_.add(collection_.write(key).as_delete());
        }
        bulk_.add(collection_.write().insert(row.json));
    }

    /// Bulks have no upsert, and deleting a stored row would set off its foreign keys' actions.
    /// So it is changed field by field. False if a field's name cannot be written as a path.
    bool update(const Key& key, Json stored, Json row) {
        auto stale = added_fields_;
        for (const auto& field : stored) {
            stale.insert(field.name.string());
        }
        const auto is_path = [](const std::string& name) {
            return !name.empty() && name.find('.') == std::string::npos;
        };
        bool has_paths = true;
        bool changes = false;
        auto write = collection_.write(key);
        for (const auto& field : row) {
            const auto name = field.name.string();
            if (stale.erase(name) == 0) {
                added_fields_.insert(name);
            }
            if (name != to_.key_field) {
                write.set_json(name, field.value.text());
                has_paths = has_paths && is_path(name);
                changes = true;
            }
        }
        for (const auto& name : stale) {
            write.unset(name);
            has_paths = has_paths && is_path(name);
            changes = true;
        }
        if (has_paths && changes) {
            bulk_.add(write.as_update());
        }
        return has_paths;
    }

    void send() {
        sizer_.measure([this] { await_sent(); });
        if (!to_.report.has_failures()) {
            sent_ = std::exchange(bulk_, new_bulk()).execute();
            sent_lines_ = std::exchange(lines_, {});
        }
    }

    void await_sent() {
        if (!sent_.valid()) {
            return;
        }
        const auto result = std::move(sent_).try_get();
        const auto errors =
            result ? result.value().errors : std::vector{WriteError{std::nullopt, result.error()}};
        for (const auto& [index, error] : errors) {
            if (!index && error.code() == ErrorCode::unsupported) {
                throw FatalError(
                    "nothing was stored, since the backend cannot do it all or nothing; import "
                    "without --atomic (" +
                    std::string(error.what()) + ")");
            }
            if (index && *index < sent_lines_.size()) {
                to_.report.fail(line_name(sent_lines_[*index]), without_position(error));
            } else {
                to_.report.fail("", describe(error), 0);
                to_.report.stop_early();
            }
        }
        sent_lines_.clear();
    }

    const Destination& to_;
    Collection collection_;
    WindowSizer sizer_;
    std::optional<Session> session_;
    std::optional<Tick> tick_;
    std::vector<Pending> window_;
    std::size_t bytes_ = 0;
    std::uint64_t rows_ = 0;
    /// Fields that this import gave to stored rows, which a look-up outside it cannot show.
    std::set<std::string> added_fields_;

    Bulk bulk_;
    /// The line of each write.
    std::vector<std::size_t> lines_;
    Future<BulkResult> sent_;
    std::vector<std::size_t> sent_lines_;
};

}  // namespace

std::unique_ptr<Sink> atomic_record_sink(const Destination& destination) {
    return std::make_unique<AtomicRecordSink>(destination);
}

}  // namespace sheaf::cli
