#include "formats/csv_column.hpp"

#include "formats/json_syntax.hpp"
#include "text/spelling.hpp"

#include <utility>

namespace sheaf::cli {

CsvColumn::Outcome CsvColumn::append(std::string& out, std::string_view text, bool quoted,
                                     const CellContext& context) {
    if ((is_key || optional) && trim(text).empty()) {
        return Outcome::absent;
    }
    if (text.empty()) {
        return append_empty(out, quoted);
    }
    if (is_key && type != CellType::text && Json(text).is_integer() &&
        Json(text).key_text() == text) {
        out += text;
    } else if (is_key || type == CellType::text) {
        append_string(out, text);
    } else {
        return reads_numbers(type) ? append_number_or_text(out, text, context)
                                   : append_text(out, text, context);
    }
    return Outcome::appended;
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
        had_number_ = true;
        note_mixed_types(context);
        return Outcome::appended;
    };

    if (form == NumberForm::none) {
        return append_text(out, text, context);
    }
    if (context.options.decimal) {
        return read_with(*context.options.decimal);
    }
    if (form == NumberForm::whole || form == NumberForm::plain_point) {
        out += number;
        had_number_ = true;
        note_mixed_types(context);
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
    if (first_text_.empty() && out[start] == '"') {
        first_text_ = excerpt(text) + " on line " + std::to_string(context.line);
        note_mixed_types(context);
    }
    return Outcome::appended;
}

void CsvColumn::note_mixed_types(const CellContext& context) {
    if (had_number_ && !first_text_.empty() && !std::exchange(noted_mixed_, true)) {
        context.options.on_assumption(
            "the column " + excerpt(name) + " has numbers, but cells such as " + first_text_ +
            " stay text" + (type == CellType::number ? "" : "; --keep-text makes all of it text"));
    }
}

CsvColumn::Outcome CsvColumn::refuse(std::string_view text, const std::string& reason) {
    problem_ = "the cell " + excerpt(text) + " in the column " + excerpt(name) + ": " + reason;
    return Outcome::bad;
}

}  // namespace sheaf::cli
