#include "formats/timestamp.hpp"

#include "formats/members.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

namespace sheaf::cli {
namespace {

namespace chrono = std::chrono;

class TimeReader {
public:
    explicit TimeReader(std::string_view text) : text_(text), rest_(trim(text)) {}

    chrono::sys_days date() {
        const chrono::year year(number(4, 9999));
        require(take("-"));
        const chrono::month month(static_cast<unsigned>(number(2, 12)));
        require(take("-"));
        const auto date = year / month / number(2, 31);
        require(date.ok());
        return date;
    }

    chrono::microseconds time_of_day() {
        chrono::microseconds time{};
        if (!take("Tt ")) {
            return time;
        }
        time += chrono::hours(number(2, 23));
        require(take(":"));
        time += chrono::minutes(number(2, 59));
        if (take(":")) {
            time += chrono::seconds(number(2, 60));
        }
        if (take(".,")) {
            for (int unit = 100'000; at_digit(); unit /= 10) {
                time += chrono::microseconds(unit * number(1, 9));
            }
        }
        return time;
    }

    chrono::minutes offset(bool assume_utc) {
        if (rest_.empty() && !assume_utc) {
            reject("the time " + excerpt(text_) + " has no zone; if it is UTC, say so with --utc");
        }
        rest_ = trim(rest_);
        const int sign = rest_.starts_with('-') ? -1 : 1;
        int minutes = 0;
        if (take("+-")) {
            minutes = 60 * number(2, 23);
            minutes += take(":") || at_digit() ? number(2, 59) : 0;
        } else {
            take("Zz");
        }
        require(rest_.empty());
        return chrono::minutes(sign * minutes);
    }

private:
    int number(int digits, int max) {
        int value = 0;
        for (; digits > 0; --digits) {
            require(at_digit());
            value = (value * 10) + (rest_.front() - '0');
            rest_.remove_prefix(1);
        }
        require(value <= max);
        return value;
    }

    [[nodiscard]] bool at_digit() const {
        return !rest_.empty() && rest_.front() >= '0' && rest_.front() <= '9';
    }
    bool take(std::string_view any) {
        const bool found = !rest_.empty() && any.find(rest_.front()) != std::string_view::npos;
        rest_.remove_prefix(found ? 1 : 0);
        return found;
    }
    void require(bool holds) const {
        if (!holds) {
            reject(excerpt(text_) + " is not a time such as 2026-03-01T09:30:00Z");
        }
    }

    std::string_view text_;
    std::string_view rest_;
};

}  // namespace

std::string format_time(Timestamp time) {
    if (time < chrono::sys_days(chrono::year(0) / 1 / 1) ||
        time >= chrono::sys_days(chrono::year(10'000) / 1 / 1)) {
        reject("a time lies outside the years 0 to 9999");
    }
    const auto day = chrono::floor<chrono::days>(time);
    const chrono::year_month_day date(day);
    const chrono::hh_mm_ss clock(time - day);
    return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:06}Z", static_cast<int>(date.year()),
                       static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                       clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                       clock.subseconds().count());
}

Timestamp parse_time(std::string_view text, bool assume_utc) {
    TimeReader reader(text);
    Timestamp time = reader.date();
    time += reader.time_of_day();
    return time - reader.offset(assume_utc);
}

}  // namespace sheaf::cli
