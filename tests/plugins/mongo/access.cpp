// Options, authentication, TLS, and the plugin's own life.
#include "frame/database.hpp"

#include <filesystem>

namespace sheaf::test::mongo {
namespace {

TEST_SUITE_BEGIN("mongo access");

std::string refusal_of(const std::string& options) {
    auto plugin = plugin_for("", "");
    plugin.options = options;
    return thrown([&] { Store::open(Config{.plugins = {plugin}}); });
}

TEST_CASE("bad options are refused by name, and no password is repeated") {
    const auto with_uri = [](const std::string& uri) {
        const auto refusal = refusal_of(R"({"database":"app","uri":)" + quote(uri) + "}");
        CHECK(refusal.find("s3cret") == std::string::npos);
        return refusal;
    };
    CHECK_CONTAINS(with_uri("postgres://me:s3cret@127.0.0.1"), "mongodb://");
    CHECK_CONTAINS(with_uri("mongodb://me:a/s3cret@127.0.0.1"), "%2F");
    CHECK_CONTAINS(with_uri("mongodb://me:a@s3cret@127.0.0.1"), "%40");
    CHECK_CONTAINS(with_uri("mongodb://me:s3cret%zz@127.0.0.1"), "no valid connection string");
    CHECK_CONTAINS(with_uri("mongodb://me:s3cret"), "no valid connection string");
    CHECK_CONTAINS(with_uri("mongodb://127.0.0.1/?tls=s3cret"), "no valid connection string");
    CHECK_CONTAINS(with_uri("mongodb://127.0.0.1/?w=0"), "w=0");
    CHECK_CONTAINS(refusal_of(R"({"uri":"mongodb://127.0.0.1/"})"), "name a database");
    CHECK_CONTAINS(refusal_of(R"({"uri":"mongodb://127.0.0.1/","database":"a.b"})"), "dot");
    CHECK_CONTAINS(refusal_of(R"({"database":"app"})"), "uri");
}

TEST_CASE_FIXTURE(Site, "the plugin opens and closes 20 times") {
    for (int round = 0; round < 20; ++round) {
        const auto again = Store::open(config());
        const auto key = "k" + std::to_string(round);
        REQUIRE(answer(again.collection("todos").create(item(key))) == item(key));
    }
    for (int round = 0; round < 20; ++round) {
        store.unload_plugin("db");
        store.load_plugin(plugin(db.uri()));
    }
    CHECK(todos.find_many(Query()).get().size() == 20);
}

TEST_CASE_FIXTURE(Site, "config/mongo.yaml serves a store") {
    const auto file = source_dir() / "config/mongo.yaml";
    setenv("SHEAF_MONGO_URI", db.uri().c_str(), 1);
    setenv("SHEAF_MONGO_DATABASE", db.name().c_str(), 1);
    auto shipped = Config::load(file);
    shipped.plugin_paths = {binary_dir() / "lib/sheaf"};
    CHECK(tally(create_in_a_tick(Store::open(shipped), "k", 3)) == "3 ok");
    CHECK(db.count("todos") == 3);
}

/// A server that wants TLS and a user. "writer" and "reader" have those rights on "app".
struct Guarded {
    Guarded() {
        for (const auto* name : {"server", "stranger"}) {
            const auto path = (files / name).string();
            shell(
                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes "
                "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1 -days 2 -keyout " +
                word(path + ".key") + " -out " + word(path + ".pem") + " 2>&1");
        }
        for (const auto& [user, role] : {std::pair("writer", "readWrite"), {"reader", "read"}}) {
            run_command(server.uri(), "admin",
                        R"({"createUser":)" + quote(user) +
                            R"(,"pwd":"s3cret/@","roles":[{"db":"app","role":)" + quote(role) +
                            "}]}");
        }
        server.start({"--auth", "--certificate", (files / "server.pem").string(), "--key",
                      (files / "server.key").string()});
    }

    /// Trusts the certificate of that name.
    Store open(const std::string& credentials, const std::string& trusted = "server") {
        const auto uri = "mongodb://" + credentials + "127.0.0.1:" + server.port() +
                         "/?tls=true&tlsCAFile=" + (files / (trusted + ".pem")).string() +
                         (trusted == "server" ? "" : "&serverSelectionTimeoutMS=1000");
        return Store::open(config_for(plugin_for(uri, "app", R"(,"log_commands":true)"), monitor));
    }
    /// The error of a create, which must hold no password.
    static std::string refusal(const Store& store) {
        const auto error = thrown([&] { store.collection("todos").create(item("b")).get(); });
        CHECK(error.find("s3cret") == std::string::npos);
        return error;
    }

    Scratch files;
    OwnServer server{{"--sync"}};
    Monitor monitor;
};

TEST_CASE_FIXTURE(Guarded, "credentials and TLS come from the connection string") {
    const auto writer = open("writer:s3cret%2F%40@");
    auto bulk = writer.bulk();
    bulk.add(writer.collection("todos").write().insert(item("a")));
    bulk.add(writer.collection("invoices").write().insert("{}"));
    CHECK(summary(bulk.execute()) == "ok committed 2/0/0/0");

    const auto reader = open("reader:s3cret%2F%40@");
    CHECK(answer(reader.collection("todos").find_first("a")) == item("a"));
    CHECK_CONTAINS(refusal(reader), "unauthorized: ");
    CHECK_CONTAINS(refusal(open("writer:wrong-s3cret@")), "unauthorized: ");
    CHECK_CONTAINS(refusal(open("")), "unauthorized: ");

    const auto distrust = refusal(open("writer:s3cret%2F%40@", "stranger"));
    CHECK_CONTAINS(distrust, "unavailable: ");
    CHECK_CONTAINS(distrust, "TLS handshake failed");
    CHECK(monitor.log().find("s3cret") == std::string::npos);
    CHECK(answer(writer.collection("todos").find_many(Query())) == item("a"));
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
