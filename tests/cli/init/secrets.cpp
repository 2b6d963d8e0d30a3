// No secret reaches the file or a message, whatever the plugin does with it.
#include "cli/init/init_folder.hpp"
#include "core/config/reading.hpp"

#include <algorithm>
#include <array>

namespace sheaf::test {
namespace {

/// Each secret in these tests has "s3c" in it.
void check_no_secret(const std::string& text) {
    INFO(text);
    CHECK(text.find("s3c") == std::string::npos);
}

const std::string secret_url = "mock://s3cuser:s3c%40pass@host/api?key=s3cquery&v=2";

Words words_with_secrets() {
    return {secret_url,
            "--header",
            "Authorization: Bearer s3ctoken",
            "--header",
            "X-Tenant: s3ctenant",
            "--option",
            "auth.login.body.pin=s3cpin",
            "--option",
            "auth.header=X-Auth",
            "--option",
            "api_key=[s3ckey]"};
}

constexpr std::string_view echo_of_secrets =
    "at mock://s3cuser:s3c%40pass@host/api?key=s3cquery&v=2 s3c@pass, s3cquery, s3ctoken, s3cpin "
    "and s3ctenant are refused; see mock://other/login?ticket=s3cnew";

TEST_CASE("init writes variables in place of secrets, and they restore the options") {
    const InitFolder app;
    const auto exited = app.describe(R"({"options": {"url": )" + sheaf::quote(secret_url) +
                                         R"(, "copy": "t=s3ctoken",
            "tables": {"auth_user": "auth_user"}}, "collections": {"keys": {"key": "token"}},
            "comments": [{"inside": "", "text": )" +
                                         sheaf::quote(echo_of_secrets) + "}]}",
                                     words_with_secrets());
    CHECK_EXIT(exited, 0, "SHEAF_AUTHORIZATION: the value of headers.Authorization");
    CHECK_CONTAINS(app.read("asked.txt"), secret_url + "\n");
    CHECK_CONTAINS(app.read("asked.txt"), R"("Authorization":"Bearer s3ctoken")");
    const auto yaml = app.read("sheaf.yaml");
    check_no_secret(yaml + exited.err);
    CHECK_CONTAINS(yaml, "header: X-Auth");
    CHECK_CONTAINS(yaml, "tables: {auth_user: auth_user}");
    CHECK_CONTAINS(yaml, "keys: {key: token}");

    const std::array variables{Variable("SHEAF_URL_USER", "s3cuser"),
                               Variable("SHEAF_URL_PASSWORD", "s3c%40pass"),
                               Variable("SHEAF_URL_QUERY", "key=s3cquery&v=2"),
                               Variable("SHEAF_AUTHORIZATION", "Bearer s3ctoken"),
                               Variable("SHEAF_X_TENANT", "s3ctenant"),
                               Variable("SHEAF_PIN", "s3cpin"),
                               Variable("SHEAF_API_KEY", "[s3ckey]"),
                               Variable("SHEAF_SECRET", "s3ctoken")};
    CHECK(std::ranges::count(exited.err, '\n') == 2 + variables.size() + 3);
    const auto opened = app.opened();
    const Json options(opened);
    CHECK(options["url"].string() == secret_url);
    CHECK(options["copy"].string() == "t=s3ctoken");
    CHECK(options["api_key"].string() == "[s3ckey]");
    CHECK(options["headers"].text() ==
          R"({"Authorization":"Bearer s3ctoken","X-Tenant":"s3ctenant"})");
}

TEST_CASE("init expands the user's variables for the plugin, and writes them as they are") {
    const InitFolder app;
    const Variable token("INIT_TOKEN", "s3ctoken");
    const Variable url("INIT_URL", secret_url);
    const auto exited = app.describe(
        R"({"options": {"url": )" + sheaf::quote(secret_url) + R"(, "copy": "s3ctoken"}})",
        {"${INIT_URL}", "--header", "Authorization: Bearer ${INIT_TOKEN}", "--option",
         "other=mock://host?a=${INIT_TOKEN}"});
    CHECK_EXIT(exited, 0);
    CHECK(exited.err.find("set these") == std::string::npos);
    const auto yaml = app.read("sheaf.yaml");
    check_no_secret(yaml + exited.err);
    CHECK_CONTAINS(yaml, R"(url: "${INIT_URL}")");
    CHECK_CONTAINS(yaml, R"({Authorization: "Bearer ${INIT_TOKEN}"})");
    CHECK_CONTAINS(app.read("asked.txt"), R"("Authorization":"Bearer s3ctoken")");
    CHECK(Json(app.opened())["other"].string() == "mock://host?a=s3ctoken");
}

TEST_CASE("a variable beside a secret does not let the secret through") {
    const InitFolder app;
    const Variable part("INIT_PART", "x");
    for (const auto* option : {"token=${INIT_UNSET:-s3c}", "headers.Cookie=a=s3c; b=${INIT_PART}",
                               "token=s3c${INIT_PART}", "url=mock://h?a=${INIT_PART}&b=s3c",
                               "url=${INIT_UNSET:-mock://h?b=s3c}", "url=mock://u:s3c/#x@h/",
                               "url=mock://s3c@h", "password=$${s3c}"}) {
        INFO(option);
        const auto exited = app.describe(R"({"options": {"url": "mock"}})",
                                         {"mock", "-o", "-", "--option", option});
        CHECK_EXIT(exited, 0, "set these environment variables");
        check_no_secret(exited.out + exited.err);
    }
}

TEST_CASE("init does not pick a variable that holds another secret") {
    const InitFolder app;
    const Variable taken("SHEAF_TOKEN", "for another backend");
    CHECK_EXIT(app.describe(R"({"options": {"url": "mock"}})", {"mock", "--option", "token=s3c"}),
               0, "SHEAF_TOKEN_2: the value of token");
}

TEST_CASE("no error or log of init shows a secret") {
    const InitFolder app;
    const auto check_fails = [&](const Exited& exited, std::string_view message) {
        CHECK_EXIT(exited, 2, message);
        check_no_secret(exited.out + exited.err);
    };
    check_fails(app.describe("{}", {"other://u:s3c@host?s3c"}), "no plugin recognises it");
    check_fails(app.describe("{}", {"u:s3c@host"}), "it is not a URL");
    check_fails(app.describe("{}", {"mock", "--header", "Bearer s3c"}), "--header takes");
    check_fails(app.describe("{}", {"mock", "--header", "A:", "Bearer", "s3c"}), "in quotes");
    check_fails(app.describe("{}", {"mock", "--heder=A: s3c"}), "unknown option");
    check_fails(app.describe("{}", {"mock", "--option", "token: s3c=="}), "--option takes");
    check_fails(app.describe(R"({"options": {"url": "u", "s3c-0123456789abcdef": 1}})",
                             {"mock", "--option", "token=s3c-0123456789abcdef"}),
                "uses one of your secrets as a name");

    app.write("failure.txt", echo_of_secrets);
    const auto failed = app.describe("{}", words_with_secrets());
    check_fails(failed, "are refused");
    CHECK_CONTAINS(failed.err, "sheaf: warning: ");
    CHECK(!app.has("sheaf.yaml"));
}

}  // namespace
}  // namespace sheaf::test
