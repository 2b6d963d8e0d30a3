// Importing records all or nothing: bulks in one session, or else a single bulk.
#include "import/record_writer.hpp"
#include "import/row_updates.hpp"
#include "import/window_sizer.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/bulk.hpp>

#include <algorithm>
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

class AtomicWriter final : public RecordWriter {
public:
    AtomicWriter(const Destination& destination, const std::vector<DeclaredColumn>& columns)
        : to_(destination),
          collection_(to_.store.collection(to_.collection)),
          updates_(collection_, columns),
          sizer_(to_.limits),
          session_(has_sessions(to_.store, to_.collection) ? std::optional(to_.store.session())
                                                           : std::nullopt),
          bulk_(new_bulk()) {}

    void write(const RecordRow& row) override {
        const auto key = Json(row.json)[to_.key_field];
        const bool has_key = key.exists() && key.type() != Json::Type::null;
        if (to_.report.has_failures()) {
            return;
        }
        if (!tick_) {
            tick_ = to_.store.tick();
        }
        window_.push_back({row.line, std::string(row.json),
                           has_key ? collection_.find_first(Key(key)) : Stored(), row.pass,
                           row.key_was_written});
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
            to_.report.print_replaced();
        }
    }

private:
    using Stored = Future<std::optional<Item>>;
    struct Pending {
        std::size_t line;
        std::string json;
        Stored stored;
        RecordRow::Pass pass;
        std::optional<bool> key_was_written;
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
            rows_ += row.pass == RecordRow::Pass::first ? 0 : 1;
        }
        window_.clear();
        bytes_ = 0;
        if (session_) {
            send();
        }
    }

    void write_row(const Pending& row) {
        const Json object(row.json);
        if (row.stored.valid()) {
            const Key key(object[to_.key_field]);
            if (row.pass != RecordRow::Pass::first) {
                to_.report.note_key(key.text(), row.line);
            }
            if (row.pass == RecordRow::Pass::links) {
                updates_.set(bulk_, key, object);
                return;
            }
            const auto stored = row.stored.get();
            if ((stored || row.key_was_written == true) &&
                updates_.add(bulk_, key, stored ? stored->json() : Json(), object)) {
                return;
            }
            if (stored || !row.key_was_written.has_value()) {
                // The key may be new to the database, and yet stand higher up in this file.
                bulk_.add(collection_.write(key).as_delete());
            } else {
                updates_.note_inserted(object);
            }
        }
        bulk_.add(collection_.write().insert(row.json));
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
        if (result && !sent_lines_.empty()) {
            for (const auto& [index, key] : result.value().keys) {
                to_.report.note_key(key.text(), sent_lines_.at(index));
            }
        }
        sent_lines_.clear();
    }

    const Destination& to_;
    Collection collection_;
    RowUpdates updates_;
    WindowSizer sizer_;
    std::optional<Session> session_;
    std::optional<Tick> tick_;
    std::vector<Pending> window_;
    std::size_t bytes_ = 0;
    std::uint64_t rows_ = 0;

    Bulk bulk_;
    /// The line of each write.
    std::vector<std::size_t> lines_;
    Future<BulkResult> sent_;
    std::vector<std::size_t> sent_lines_;
};

}  // namespace

std::unique_ptr<RecordWriter> atomic_writer(const Destination& destination,
                                            const std::vector<DeclaredColumn>& columns) {
    return std::make_unique<AtomicWriter>(destination, columns);
}

}  // namespace sheaf::cli
