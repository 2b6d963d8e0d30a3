// What mistakes in the options are told. No request is sent.
#include "configs.hpp"

#include <support/checks.hpp>

#include <sheaf/store.hpp>

namespace sheaf::test {
namespace {

std::string opening(const std::string& options, const std::string& url = "http://127.0.0.1") {
    return thrown([&] { Store::open(rest_config(url, options)); });
}

}  // namespace

TEST_CASE("the shipped configurations open without their servers") {
    CHECK(thrown([] { Store::open(shipped_config("json-server")); }) == "ok");
    CHECK(thrown([] { Store::open(shipped_config("feathers")); }) == "ok");
}

TEST_CASE("a mistake in the options is named, with its file and line") {
    const std::vector<std::pair<std::string, std::string>> mistakes{
        {"defaults: {fetch: {stile: comma}}", "style"},
        {"defaults: {fetch: {style: commas}}", "comma"},
        {"defaults: {path: todos}", "starts with /"},
        {"defaults: {path: '/to dos'}", "percent-encode"},
        {"defaults: {path: '/{name}'}", "unknown placeholder"},
        {"defaults: {item_path: /todos}", "must hold {key}"},
        {"defaults: {rows: ''}", "cannot be empty"},
        {"defaults: {fetch: {style: body}}", "would create a record"},
        {"defaults: {remove: {style: body}}", "would create a record"},
        {"defaults: {fetch: {method: DELETE}}", "a GET or a POST"},
        {"defaults: {remove: {method: GET}}", "GET can neither write"},
        {"defaults: {keys_in_path: none}", "need a fetch route"},
        {"defaults: {query: {}}", "needs paging"},
        {"defaults: {paging: {whole: true, page_param: p}}", "choose one"},
        {"defaults: {paging: {size_param: n}}", "needs size"},
        {"defaults: {paging: {cursor_param: c}}", "needs next"},
        {"collections: {a/b: {limits: {max_keys: 0}}}", "max_keys"},
        {"hooks: {notify: {}}", "either a path"},
        {"hooks: {notify: {path: /x, headers: {a: b}}}", "give a url"},
        {"headers: {'a b': c}", "header's name"},
        {R"(headers: {a: "b\r\nc: d"})", "line break"},
        {"headers: {Content-Length: '1'}", "frames each request"},
        {"tls: {ca_file: absent.pem}", "cannot read"},
        {"groups: {a: {base_url: 'ftp://127.0.0.1'}}", "http://"},
    };
    for (const auto& mistake : mistakes) {
        CAPTURE(mistake.first);
        const auto error = opening(mistake.first);
        CHECK_CONTAINS(error, "app.yaml:6");
        CHECK_CONTAINS(error, mistake.second);
    }
}

TEST_CASE("a refused address or header is not quoted") {
    for (const auto& error :
         {opening("", "htp://user:hunter2@127.0.0.1"), opening(R"(headers: {a: "hunter2\n"})")}) {
        CHECK(error.starts_with("config"));
        CHECK(error.find("hunter2") == std::string::npos);
    }
}

}  // namespace sheaf::test
