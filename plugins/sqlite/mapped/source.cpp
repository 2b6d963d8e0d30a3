#include "mapped/source.hpp"

#include "mapped/cell.hpp"
#include "mapped/key.hpp"
#include "mapped/uuid.hpp"

#include <sheaf/sdk/hex.hpp>

#include <utility>

namespace sheaf::sqlite {
namespace {

/// Whether SQLite can give the rows in that order without sorting them; nothing if it cannot at
/// all, for want of a collation. Asking its planner covers views too. A wrong answer costs only
/// time.
std::optional<bool> is_in_order(Connection& connection, const std::string& source,
                                const std::string& order) {
    try {
        auto plan = connection.prepare("EXPLAIN QUERY PLAN SELECT 1 FROM " + source + " ORDER BY " +
                                       order + " LIMIT 1");
        for (auto steps = plan.query(); steps.next();) {
            if (steps.bytes(3).find("TEMP B-TREE") != std::string_view::npos) {
                return false;
            }
        }
        return true;
    } catch (const SqliteError& error) {
        if (error.primary_result() != SQLITE_ERROR) {
            throw;
        }
        return std::nullopt;
    }
}

std::string blob_literal(std::string_view bytes) {
    return "x'" + detail::encode_hex(bytes, "0123456789ABCDEF") + "'";
}

}  // namespace

Source::Source(Connection& connection, Layout layout, plugin::Host host)
    : connection_(&connection),
      layout_(std::move(layout)),
      host_(host),
      accesses_(layout_.columns.size()) {
    for (const auto& column : layout_.columns) {
        select_list_ += (labels_.empty() ? "" : ", ") + column.sql;
        labels_.push_back((labels_.empty() ? "{" : ",") + quote(column.name) + ":");
    }
}

const Source::Access& Source::access(const Column& column) {
    auto& known = accesses_[static_cast<std::size_t>(&column - layout_.columns.data())];
    if (known) {
        return *known;
    }
    for (const std::string collation : {"BINARY", "NOCASE", "RTRIM"}) {
        auto sql = column.sql + " COLLATE " + collation;
        if (is_in_order(*connection_, layout_.sql, sql).value_or(false)) {
            return known.emplace(Access{std::move(sql), true, collation == "BINARY"});
        }
    }
    // It may be a later column of an index, which mostly has the column's own collation.
    // For a view's bare column, SQLite would put the constant that it equals into the other terms.
    const bool has_collation =
        !column.in_view && is_in_order(*connection_, layout_.sql, column.sql).has_value();
    return known.emplace(Access{has_collation ? column.sql : column.sql + " COLLATE BINARY"});
}

bool Source::has_row(const std::string& condition) {
    return connection_->cached("SELECT 1 FROM " + layout_.sql + " WHERE " + condition + " LIMIT 1")
        .query()
        .next();
}

// Numbers sort before text, and text before BLOBs.
Source::KeyClasses Source::key_classes() {
    if (layout_.key_is_rowid) {
        return {.numbers = true, .text = false, .blobs = false};
    }
    const auto& key = access(layout_.key());
    if (!key.is_indexed) {
        return {};
    }
    return {.numbers = layout_.key().may_hold_numbers() && has_row(key.sql + " < ''"),
            .text = has_row(key.sql + " >= '' AND " + key.sql + " < x''"),
            .blobs = has_row(key.sql + " >= x''")};
}

std::string_view Source::item_of(const Rows& row, int first, bool with_type_notes) {
    render(row, first, with_type_notes);
    return checked_item();
}

std::string_view Source::checked_item() const {
    if (fault_.empty() && host_.is_json(item_)) {
        return item_;
    }
    auto fault = fault_.empty() ? "is nested too deeply" : fault_;
    std::string key = "whose key is NULL";
    for (const auto& [name, value] : Json(item_)) {
        const bool is_valid = host_.is_json(value.text());
        if (!host_.is_json(name.text())) {
            fault = "has a column whose name is not UTF-8";
        } else if (!is_valid && !name.is_string(types_member)) {
            fault = "holds text that is not UTF-8 in the column " + std::string(name.text());
        }
        if (name.is_string(layout_.key().name) && value.type() != Json::Type::null) {
            key = "with the key " +
                  (is_valid ? std::string(value.text()) : blob_literal(value.string()));
        }
    }
    throw Error(ErrorCode::backend, "the row of " + quote(layout_.name) + " " + key + " " + fault);
}

std::optional<Source::Found> Source::locate(std::string_view key) {
    if (!by_key_) {
        by_key_ = connection_->prepare("SELECT " + select_list_ + " FROM " + layout_.sql +
                                       " WHERE " + is_key("?1"));
    }
    std::optional<Found> found;
    for (const auto& value : values_of_key(layout_.key(), key)) {
        if (layout_.key_is_rowid && !std::holds_alternative<std::int64_t>(value)) {
            break;
        }
        bind_value(by_key_, 1, value);
        auto rows = by_key_.query();
        if (!rows.next()) {
            continue;
        }
        render(rows, 0, false);
        if (found || (layout_.kind == Layout::Kind::view && rows.next())) {
            throw ambiguous(key);
        }
        found = Found{value, item_};
    }
    return found;
}

// The first term can use the index. The others rule out what only the column's affinity or
// collation makes equal, such as '007' and 7, and tell 7 from 7.0.
std::string Source::is_key(const std::string& parameter) {
    const auto& key = layout_.key();
    if (layout_.key_is_rowid) {
        return key.sql + " = " + parameter;
    }
    return access(key).sql + " = " + parameter + " AND +" + key.sql +
           " COLLATE BINARY = " + parameter + " AND typeof(" + key.sql + ") = typeof(" + parameter +
           ")";
}

Error Source::ambiguous(std::string_view key) const {
    return {ErrorCode::backend,
            "more than one row of " + quote(layout_.name) + " has the key " + quote(key) +
                (layout_.kind == Layout::Kind::view ? "" : ", each stored as another type")};
}

void Source::render(const Rows& row, int first, bool with_type_notes) {
    item_.clear();
    fault_.clear();
    std::string notes;
    for (std::size_t at = 0; at < labels_.size(); ++at) {
        const auto& column = layout_.columns[at];
        auto* value = row.value(first + static_cast<int>(at));
        const int storage = sqlite3_value_type(value);
        const bool is_the_key = at == layout_.key_position;
        const bool as_string = with_type_notes && is_unwritable_json(column, value, host_);
        if (with_type_notes && !column.generated) {
            auto note = is_the_key ? key_note(column, value) : type_note(column, value, host_);
            note = as_string ? R"("text")" : note;
            if (!note.empty()) {
                notes.append(notes.empty() ? "{" : ",").append(labels_[at], 1).append(note);
            }
        }
        if (column.holds_uuids() && storage != SQLITE_NULL && !uuid_text(column.type, value)) {
            fault_ = "holds no UUID in the column " + quote(column.name) +
                     ", which has that type under column_types";
        }
        item_ += labels_[at];
        if (is_the_key && storage == SQLITE_FLOAT) {
            append_quoted(item_, key_of(column, value).value_or(""));
        } else if (as_string) {
            append_quoted(item_, bytes_of(value));
        } else {
            append_json(item_, column, value, host_);
        }
    }
    if (!notes.empty()) {
        // The notes have the line breaks. Left in the item, they would have an export take the
        // spaces out of all its cells.
        std::erase_if(item_, [](char c) { return c == '\n' || c == '\r'; });
        item_ += "," + quote(types_member) + ":" + notes + "}";
    }
    item_ += '}';
}

}  // namespace sheaf::sqlite
