#include "structures/paging.hpp"

namespace sheaf::detail {

std::optional<Future<std::vector<Row>>> Pager::ask() {
    if (busy_.exchange(true)) {
        return std::nullopt;
    }
    const auto fill = [this](Request& request, const Limits& /*limits*/) {
        if (page_size_ == 0) {
            throw Error(ErrorCode::bad_request, "the page size must be at least 1");
        }
        request.extend().arguments = arguments_(cursor_, page_size_);
    };
    return single_call<std::vector<Row>>(structure_, type_, &take_rows, options_, fill);
}

std::vector<Row> Pager::arrive(Result<std::vector<Row>> page) {
    if (page && !page.value().empty()) {
        const auto& rows = page.value();
        cursor_ = {rows.back().key, rows.back().number, cursor_.count + rows.size()};
    }
    busy_.store(false);
    return std::move(page).value();
}

std::string in_key_order(const Cursor& cursor, std::size_t page_size) {
    auto arguments = open_arguments(page_size);
    if (cursor.count != 0) {
        arguments += R"(,"after":)";
        append_quoted(arguments, cursor.key);
    }
    return arguments + '}';
}

}  // namespace sheaf::detail
