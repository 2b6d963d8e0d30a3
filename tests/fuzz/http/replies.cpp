// An HTTP reply: its status on the first line, then its headers, an empty line, and its body. It is
// taken as the answer to a read and to a write, and sliced under each way of paging.
#include <items/items.hpp>
#include <items/matching.hpp>

#include <fuzz/fuzz.hpp>
#include <http/exchange.hpp>
#include <json/check.hpp>
#include <text/utf8.hpp>
#include <wire/batch_format.hpp>
#include <wire/rows.hpp>

#include <algorithm>
#include <charconv>

namespace sheaf::fuzz {
namespace {

constexpr std::string_view secret = "s3cr3t";
constexpr std::string_view home = "https://api.test";

std::string_view take_line(std::string_view& text) {
    const auto line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

http::Reply reply_of(std::string_view text) {
    http::Reply reply{.status = 200};
    const auto first = take_line(text).substr(0, 3);
    std::from_chars(first.data(), first.data() + first.size(), reply.status);
    for (auto line = take_line(text); !line.empty(); line = take_line(text)) {
        const auto colon = std::min(line.find(':'), line.size() - 1);
        reply.headers.push_back(
            {std::string(line.substr(0, colon)), std::string(line.substr(colon + 1))});
    }
    reply.body = text;
    return reply;
}

void check_exchange(const http::Reply& reply, bool writes) {
    static const http::Options options;
    static const http::Endpoint endpoint(*http::Url::parse(home),
                                         {{"X-Token", std::string(secret)}});
    const http::Clock::time_point now;
    const auto deadline = now + std::chrono::seconds(30);
    http::Exchange exchange(options, endpoint, {.writes = writes, .deadline = deadline});
    int attempts = 1;
    while (const auto next = exchange.advance({.reply = reply, .sent = true}, now, 0.5)) {
        require(++attempts < 10, "retries and redirects are bounded");
        require(*next >= now && *next < deadline, "a retry falls before the deadline");
        require(exchange.url().secure(), "TLS is never dropped");
        if (exchange.url().origin != home) {
            require(exchange.headers().empty() && !exchange.request().writes &&
                        exchange.url().query.find(secret) == std::string::npos,
                    "neither credentials nor a write leave the origin");
        }
    }
    const auto& error = exchange.reply().error;
    require(error.has_value() == (reply.status / 100 != 2), "only 2xx is a success");
    const std::string_view words = error ? error->what() : "";
    require(detail::is_utf8(words) && words.size() < 1000 && words.find('\n') == words.npos,
            "an error is one short line of UTF-8");
    require(words.find(secret) == words.npos, "an error holds no secret");
}

void check_row(const rest::Row& row, Json body, const rest::Routes& routes) {
    require(!routes.envelope.fields.empty() || body.text().find(row.text) != std::string_view::npos,
            "a record without an envelope is never rewritten");
    // The plugin promises the host this much, so nothing checks it again.
    require(!detail::check_json(row.text, detail::max_json_depth, detail::RepeatedNames::allow) &&
                row.text.starts_with('{'),
            "a record is a JSON object");
    require(Json(row.text)["id"].key_text() == row.key, "a record has its key");
}

void slice(const http::Reply& reply, Json body, const rest::Routes& routes) {
    if (const auto row = rest::read_row(body, routes, "id")) {
        check_row(*row, body, routes);
    }
    const auto page = rest::read_page(body, routes.rows, reply, routes, "id");
    if (!page) {
        return;
    }
    for (const auto& row : page->rows) {
        check_row(row, body, routes);
    }
    const auto& more = page->continuation;
    const auto next = more.next.value_or("");
    require(std::ranges::all_of(next, [](char c) { return c > ' ' && c < 0x7F && c != '#'; }),
            "the way to the next page is a query, and nothing more");
    const auto count = page->rows.size();
    if (more.next || more.total > count) {
        require(rest::ending_of(more, routes.paging, count, count, true) == rest::Ending::open,
                "a cut page is not the last");
    }
}

/// `sent` is what a caller may send, and `stored` anything.
void compare(Json stored, Json sent) {
    if (sent.type() == Json::Type::object && !detail::check_json(sent.text(), 256)) {
        require(common::holds_fields(sent, sent, "id"), "a record holds its own fields");
        common::holds_fields(stored, sent, "id");
        require(common::match_rows({sent}, {sent}).front() == 0, "an item is matched to itself");
    }
}

std::vector<rest::Routes> dialects() {
    std::vector<rest::Routes> all(4);
    all[0].paging.link_header = true;
    all[0].paging.total_header = "Content-Range";
    all[1].rows = "data";
    all[1].paging.total = "total";
    all[2].rows = "result.rows";
    all[2].item = "result";
    all[2].paging.next = "cursor";
    all[2].paging.cursor_param = "after";
    all[3].rows = "data";
    all[3].paging.next = "links.next";
    all[3].envelope.fields = "attributes";
    all[3].envelope.type = "todos";
    return all;
}

}  // namespace
}  // namespace sheaf::fuzz

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace sheaf;
    static const auto dialects = fuzz::dialects();
    const auto reply = fuzz::reply_of(fuzz::text_of(data, size));
    fuzz::check_exchange(reply, false);
    fuzz::check_exchange(reply, true);
    rest::complaint_in(Json(reply.body), "id");

    const bool valid =
        !detail::check_json(reply.body, detail::max_json_depth, detail::RepeatedNames::allow);
    const auto body = valid ? Json(reply.body) : Json();
    for (const auto& routes : dialects) {
        fuzz::slice(reply, body, routes);
    }
    rest::guess_rows(body, "id");
    rest::read_batch_replies({}, body, 2);
    auto before = body;
    for (const auto& element : body) {
        fuzz::compare(before, element.value);
        before = element.value;
    }
    return 0;
}
