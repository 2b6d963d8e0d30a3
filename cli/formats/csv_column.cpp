#include "formats/csv_column.hpp"

#include "formats/json_syntax.hpp"
#include "text/spelling.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

/// As in $12.50 or 7 %.
bool is_number_with_unit(std::string_view cell) {
    const auto text = trim(cell);
    std::string scratch;
    for (const std::string_view unit : {"$", "%", "\u20AC", "\u00A3", "\u00A5"}) {
        if (text.starts_with(unit) || text.ends_with(unit)) {
            const auto rest =
                text.substr(text.starts_with(unit) ? unit.size() : 0, text.size() - unit.size());
            return form_of_number(number_text(rest, true, scratch)) != NumberForm::none;
        }
    }
    return false;
}

}  // namespace

CsvColumn::Outcome CsvColumn::append(std::string& out, std::string_view text, bool quoted,
                                     const CellContext& context) {
    if ((is_key || optional) && trim(text).empty()) {
        return Outcome::absent;
    }
    if (text.empty()) {
        return append_empty(out, quoted);
    }
    if (type == CellType::text) {
        append_string(out, text);
        return Outcome::appended;
    }
    if (is_key) {
        append_key(out, text, context);
        return Outcome::appended;
    }
    return reads_numbers(type) ? append_number_or_text(out, text, context)
                               : append_text(out, text, context);
}

void CsvColumn::append_key(std::string& out, std::string_view text, const CellContext& context) {
    const auto digits = type == CellType::number ? trim(text) : text;
    const Json key(digits);
    if (key.is_integer() && key.key_text() == digits) {
        out += key.text();
        note_number(context);
    } else {
        append_string(out, text);
        note_text(text, context);
    }
}

CsvColumn::Outcome CsvColumn::append_empty(std::string& out, bool quoted) const {
    if (type == CellType::text || type == CellType::text_or_number) {
        out += nullable && !quoted ? "null" : "\"\"";
    } else if (nullable || type == CellType::guessed) {
        out += "null";
    } else {
        // The column's default then applies, if it has one.
        return Outcome::absent;
    }
    return Outcome::appended;
}

void CsvColumn::observe(std::string_view text) {
    if (reads_numbers(type) && !is_key) {
        learn_form(number_text(text, type == CellType::number, scratch_));
    }
}

NumberForm CsvColumn::learn_form(std::string_view number) {
    auto form = form_of_number(number);
    if (type == CellType::number && form == NumberForm::dotted) {
        form = NumberForm::comma;
    }
    marks_.add(form);
    return form;
}

CsvColumn::Outcome CsvColumn::append_number_or_text(std::string& out, std::string_view text,
                                                    const CellContext& context) {
    const auto number = number_text(text, type == CellType::number, scratch_);
    const auto form = learn_form(number);
    const auto read_with = [&](char mark) {
        if (!append_number(out, number, mark)) {
            return append_text(out, text, context);
        }
        note_number(context);
        return Outcome::appended;
    };

    if (form == NumberForm::none) {
        return append_text(out, text, context);
    }
    // Where a column may as well hold text, "1,2" is a number only if the user says so.
    if (type == CellType::text_or_number && !context.options.types && !context.options.decimal) {
        const bool is_plain = form == NumberForm::whole || form == NumberForm::plain_point ||
                              form == NumberForm::dot_or_group;
        return is_plain ? read_with('.') : append_text(out, text, context);
    }
    if (context.options.decimal) {
        return read_with(*context.options.decimal);
    }
    if (form == NumberForm::whole || form == NumberForm::plain_point) {
        out += number;
        note_number(context);
        return Outcome::appended;
    }
    if (form == NumberForm::spaced && type == CellType::number) {
        return read_with('.');
    }

    const bool may_be_text = form == NumberForm::dotted || form == NumberForm::spaced;
    if (!marks_.any() && !context.has_seen_all && (!may_be_text || first_text_.empty())) {
        return Outcome::undecided;
    }
    const auto mark = marks_.mark();
    if (may_be_text && mark != ',') {
        return append_text(out, text, context);
    }
    const bool hints_at_comma = marks_.comma || marks_.dotted;
    if (form == NumberForm::dot_or_group && !hints_at_comma &&
        (marks_.point || !context.has_decimal_comma)) {
        if (type == CellType::number && !marks_.point && !std::exchange(noted_mark_, true)) {
            context.options.on_assumption(
                "in the column " + excerpt(name) + ", cells such as " + excerpt(text) +
                " are read with a decimal point; if the dot groups thousands, use --decimal comma");
        }
        return read_with('.');
    }
    if (!mark) {
        return refuse(text,
                      "its marks could be decimal or could group thousands; settle it with "
                      "--decimal comma, --decimal point or --keep-text");
    }
    if (!std::exchange(noted_mark_, true)) {
        context.options.on_assumption("the column " + excerpt(name) + " is read with a decimal " +
                                      (mark == ',' ? "comma" : "point") +
                                      ", as its cells show; --decimal overrules that");
    }
    return read_with(*mark);
}

CsvColumn::Outcome CsvColumn::append_text(std::string& out, std::string_view text,
                                          const CellContext& context) {
    const auto start = out.size();
    if (const auto reason = append_cell(out, text, type); !reason.empty()) {
        return refuse(text, reason);
    }
    if (out[start] == '"') {
        note_text(text, context);
    }
    return Outcome::appended;
}

void CsvColumn::note_number(const CellContext& context) {
    had_number_ = true;
    note_mixed_types(context);
}

void CsvColumn::note_text(std::string_view text, const CellContext& context) {
    if (first_text_.empty()) {
        first_text_ = excerpt(text) + " on line " + std::to_string(context.line);
        had_number_ = had_number_ || type == CellType::number ||
                      (reads_numbers(type) && is_number_with_unit(text));
        note_mixed_types(context);
    }
}

void CsvColumn::note_mixed_types(const CellContext& context) {
    if (had_number_ && !first_text_.empty() && !std::exchange(noted_mixed_, true)) {
        context.options.on_assumption(
            "the column " + excerpt(name) + (type == CellType::number ? " is for" : " has") +
            " numbers, but cells such as " + first_text_ + " stay text" +
            (type == CellType::number ? "" : "; --keep-text makes all of it text"));
    }
}

CsvColumn::Outcome CsvColumn::refuse(std::string_view text, const std::string& reason) {
    problem_ = "the cell " + excerpt(text) + " in the column " + excerpt(name) + ": " + reason;
    return Outcome::bad;
}

}  // namespace sheaf::cli
