#include "formats/json_rows.hpp"

#include "formats/cell_types.hpp"
#include "formats/extended_json.hpp"
#include "formats/json_cursor.hpp"
#include "formats/json_syntax.hpp"
#include "text/fatal_error.hpp"
#include "text/line_reader.hpp"
#include "text/spelling.hpp"

#include <sheaf/json.hpp>

#include <set>
#include <utility>

namespace sheaf::cli {
namespace {

/// The member that holds the key, preferring the exact spelling.
Json::Member find_key(Json object, const std::string& key) {
    Json::Member found;
    if (object.type() == Json::Type::object && !key.empty()) {
        for (const auto& member : object) {
            if (member.name.is_string(key)) {
                return member;
            }
            if (!found.name.exists() && member.name.type() == Json::Type::string &&
                equals_ignoring_case(member.name.text().substr(1), key + '"')) {
                found = member;
            }
        }
    }
    return found;
}

class JsonRowReader : public RowReader {
protected:
    explicit JsonRowReader(RowOptions options) : options_(std::move(options)) {}

    [[nodiscard]] const RowOptions& options() const { return options_; }

    /// Makes `text` the row: checked, on one line, and with its key under the right name.
    void finish(Row& row, std::string_view text) {
        row.problem = json_problem(text, row.line);
        if (!row.problem.empty()) {
            return;
        }
        json_.clear();
        append_on_one_line(json_, Json(text).text());
        const auto [name, value] = find_key(Json(json_), options_.key);
        const bool renames = name.exists() && !name.is_string(options_.key_field);
        if (renames && Json(json_)[options_.key_field].exists()) {
            row.problem = "it has both " + excerpt(name.string()) + " and the key field " +
                          excerpt(options_.key_field);
            return;
        }
        const bool may_be_from_mongo = name.is_string("_id");
        if (const auto note = may_be_from_mongo ? key_type_note(value) : "";
            !note.empty() && !Json(json_)[stored_types_member].exists() &&
            notes_.insert(note).second) {
            options_.on_assumption("the key on line " + std::to_string(row.line) + ' ' +
                                   std::string(note) + "; so it is with others like it");
        }
        if (const auto unwrapped = unwrap_key(value); unwrapped || renames) {
            const auto start = static_cast<std::size_t>(name.text().data() - json_.data());
            const auto size = static_cast<std::size_t>(value.text().data() - name.text().data()) +
                              value.text().size();
            json_.replace(start, size,
                          sheaf::quote(options_.key_field) + ':' +
                              unwrapped.value_or(std::string(value.text())));
        }
        if (may_be_from_mongo && !noted_canonical_ && has_canonical_integer(Json(json_))) {
            noted_canonical_ = true;
            options_.on_assumption("line " + std::to_string(row.line) +
                                   " has a number in canonical Extended JSON, which is not read as "
                                   "a number; export with mongoexport --jsonFormat=relaxed");
        }
        row.json = json_;
    }

private:
    RowOptions options_;
    std::string json_;
    std::set<std::string_view> notes_;
    bool noted_canonical_ = false;
};

class JsonLinesReader final : public JsonRowReader {
public:
    JsonLinesReader(TextInput& input, RowOptions given)
        : JsonRowReader(std::move(given)), lines_(input, options().max_bytes) {}

    bool next(Row& row) override {
        const auto line = lines_.next();
        if (!line) {
            return false;
        }
        row = {line->number, {}, line->too_long ? too_long_message(options().max_bytes) : ""};
        if (!line->too_long) {
            finish(row, line->text);
        }
        return true;
    }

private:
    LineReader lines_;
};

class JsonDocumentReader final : public JsonRowReader {
public:
    JsonDocumentReader(TextInput& input, RowOptions given)
        : JsonRowReader(std::move(given)), cursor_(input, options().max_bytes) {}

    bool next(Row& row) override {
        while (!stopped_) {
            const bool ended = !cursor_.peek();
            row = {cursor_.line(), {}, {}};
            if (ended) {
                return !closers_.empty() && stop(row, "the file ends before its closing bracket");
            }
            if (closers_.empty() ? read_top(row) : read_inside(row)) {
                return true;
            }
        }
        return false;
    }

private:
    // These two take one step, and return whether it gave a row.

    bool read_top(Row& row) {
        expects_comma_ = false;
        if (cursor_.take('[')) {
            closers_ = "]";
        } else if (cursor_.peek() == '{' && holds_rows()) {
            cursor_.take('{');
            closers_ = "}";
        } else {
            read_value(row);
            if (!row.problem.empty() && cursor_.peek()) {
                stop(row, row.problem);
            }
            return true;
        }
        return false;
    }

    bool read_inside(Row& row) {
        if (cursor_.take(closers_.back())) {
            if (closers_ == "}" && rows_member_ && !found_) {
                throw FatalError("the top-level object has no array named " +
                                 excerpt(*rows_member_));
            }
            closers_.pop_back();
            expects_comma_ = true;
            return false;
        }
        expects_comma_ = !expects_comma_;
        if (!expects_comma_) {
            return !cursor_.take(',') && stop(row, "invalid JSON: expected a comma");
        }
        if (closers_.back() == ']') {
            read_value(row);
            return true;
        }

        const std::string name(cursor_.take_value().value_or(""));
        if (!name.starts_with('"') || !json_problem(name).empty() || !cursor_.take(':')) {
            return stop(row, "invalid JSON: expected a name in double quotes and a colon");
        }
        if (!rows_member_) {
            read_value(row);
            entry_ = "{\"key\":" + name + ",\"value\":" + std::string(row.json) + "}";
            row.json = row.problem.empty() ? std::string_view(entry_) : "";
            return true;
        }
        if (Json(name).is_string(*rows_member_) && cursor_.take('[')) {
            closers_ += ']';
            expects_comma_ = false;
            found_ = true;
        } else {
            cursor_.take_value();
        }
        return false;
    }

    /// Whether the top-level object that comes next holds the rows, instead of being one.
    bool holds_rows() {
        found_ = false;
        rows_member_.reset();
        if (!options().member.empty()) {
            rows_member_ = options().member;
            return true;
        }
        const auto text = cursor_.peek_value();
        const Json object(text.value_or(""));
        if (options().key.empty() || find_key(object, options().key).name.exists()) {
            return false;
        }
        if (options().maps) {
            return true;
        }
        if (!text) {
            throw FatalError(
                "the top-level object is too large to be one row; name the array that "
                "holds the rows with --member");
        }

        std::size_t members = 0;
        for (const auto& [name, value] : object) {
            ++members;
            if (value.type() == Json::Type::array && name.text().size() > 1 &&
                value.begin()->value.type() == Json::Type::object &&
                name.type() == Json::Type::string) {
                rows_member_ = name.string();
            }
        }
        if (rows_member_ && members > 1 && options().key_required) {
            throw FatalError("the top-level object has no key; if its array " +
                             excerpt(*rows_member_) + " holds the rows, say so with --member");
        }
        return rows_member_ && members == 1;
    }

    void read_value(Row& row) {
        if (const auto text = cursor_.take_value()) {
            finish(row, *text);
        } else {
            row.problem = too_long_message(options().max_bytes);
        }
    }

    /// After a syntax error between rows, a part of one row could pass for another.
    bool stop(Row& row, const std::string& problem) {
        row.problem = problem + (cursor_.peek() ? "; the rest of the file was not read" : "");
        stopped_ = true;
        return true;
    }

    JsonCursor cursor_;
    std::string closers_;
    /// The member that holds the rows. Without one, an open object is a map.
    std::optional<std::string> rows_member_;
    std::string entry_;
    bool found_ = false;
    bool expects_comma_ = false;
    bool stopped_ = false;
};

}  // namespace

std::unique_ptr<RowReader> read_json_lines(TextInput& input, RowOptions options) {
    return std::make_unique<JsonLinesReader>(input, std::move(options));
}

std::unique_ptr<RowReader> read_json(TextInput& input, RowOptions options) {
    return std::make_unique<JsonDocumentReader>(input, std::move(options));
}

}  // namespace sheaf::cli
