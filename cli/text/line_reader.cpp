#include "text/line_reader.hpp"

#include "text/spelling.hpp"

#include <utility>

namespace sheaf::cli {

std::optional<Line> LineReader::next() {
    while (!scan()) {
        input_.fill();
    }
    return std::exchange(found_, std::nullopt);
}

bool LineReader::wait(std::chrono::milliseconds limit) {
    while (!scan()) {
        if (!input_.wait(limit)) {
            return false;
        }
        input_.fill();
    }
    return true;
}

bool LineReader::scan() {
    while (!found_) {
        if (!input_.text().empty() && std::exchange(after_cr_, false) &&
            input_.text().front() == '\n') {
            input_.consume(1);
        }
        const auto text = input_.text();
        auto end = std::min(text.find('\n', scanned_), text.size());
        end = std::min(text.substr(0, end).find('\r', scanned_), end);
        overflowed_ = overflowed_ || end > max_bytes_;

        if (end == text.size() && !input_.ended()) {
            scanned_ = overflowed_ ? 0 : end;
            input_.consume(end - scanned_);
            return false;
        }
        if (text.empty() && !overflowed_) {
            return true;
        }

        ++number_;
        scanned_ = 0;
        after_cr_ = end < text.size() && text[end] == '\r';
        input_.consume(std::min(end + 1, text.size()));

        auto line = text.substr(0, end);
        // Files that were joined keep their byte-order marks.
        if (line.starts_with(byte_order_mark)) {
            line.remove_prefix(byte_order_mark.size());
        }
        if (std::exchange(overflowed_, false)) {
            found_ = Line{number_, {}, true};
        } else if (!trim(line).empty()) {
            found_ = Line{number_, line, false};
            input_.expect_row(max_bytes_);
        }
    }
    return true;
}

}  // namespace sheaf::cli
