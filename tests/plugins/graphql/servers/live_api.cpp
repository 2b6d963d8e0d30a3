#include "live_api.hpp"

#include <utility>

namespace sheaf::test::graphql {
namespace {

std::string output_of_init(std::vector<std::string> words) {
    words.insert(words.begin(), {"init", "-o", "-"});
    const auto init = run_sheaf(Scratch(), std::move(words));
    REQUIRE_MESSAGE(init.status == 0, init.err);
    return init.out;
}

}  // namespace

Exited run_sheaf(const Scratch& folder, std::vector<std::string> words) {
    words.insert(words.begin(), SHEAF_PROGRAM);
    return Process(words, folder.path()).finish();
}

const std::string& config_from_url(const std::string& server) {
    static std::map<std::string, std::string> configs;
    if (!configs.contains(server)) {
        configs.emplace(server, output_of_init({Server(server).url() + "/graphql"}));
    }
    return configs.at(server);
}

std::string config_from_file(const std::filesystem::path& schema, const std::string& url) {
    return output_of_init({schema.string(), "--option", "url=" + url});
}

std::string introspection_of(const Server& server) {
    constexpr std::string_view query = R"(
        { __schema {
            queryType { name } mutationType { name } subscriptionType { name }
            types {
              kind name description
              fields(includeDeprecated: true) {
                name description args { ...Value } type { ...Type } isDeprecated deprecationReason
              }
              inputFields { ...Value } interfaces { ...Type } possibleTypes { ...Type }
              enumValues(includeDeprecated: true) { name description isDeprecated }
            }
            directives { name locations args { ...Value } }
        } }
        fragment Value on __InputValue { name description type { ...Type } defaultValue }
        fragment Type on __Type {
          kind name ofType { kind name ofType { kind name ofType { kind name } } }
        })";
    return server.post("/graphql", R"({"query":)" + quote(query) + "}");
}

std::filesystem::path apollo_schema_file() {
    return source_dir() / "tests" / "servers" / "apollo" / "schema.graphql";
}

std::string edited(std::string yaml, const Edits& edits) {
    for (const auto& [from, to] : edits) {
        const auto at = yaml.find(from);
        REQUIRE_MESSAGE(at != std::string::npos, "the config has no ", from);
        yaml.replace(at, from.size(), to);
    }
    return yaml;
}

Edits::value_type add_option(const std::string& line) {
    return {"      collections:", "      " + line + "\n      collections:"};
}

Edits::value_type use_endpoint(const std::string& prefix) {
    return {"/graphql\"", '/' + prefix + "/graphql\""};
}

Edits::value_type drop_route(const std::string& name) {
    return {"  " + name + ": {", "  # {"};
}

std::string fields_of(Json record) {
    std::map<std::string, std::string_view> fields;
    for (const auto& [name, value] : record) {
        if (!name.is_string("id") && value.type() != Json::Type::null) {
            fields[name.string()] = value.text();
        }
    }
    std::string text;
    for (const auto& [name, value] : fields) {
        text.append(text.empty() ? "" : ",").append(quote(name)).append(":").append(value);
    }
    return '{' + text + '}';
}

Table table_of(const std::vector<Item>& items) {
    Table table;
    for (const auto& item : items) {
        if (!table.emplace(item["id"].key_text().value(), fields_of(item.json())).second) {
            FAIL_CHECK("two answers have the key of ", item);
        }
    }
    return table;
}

std::string key_at(int number) {
    return 'k' + std::to_string(100'000 + number).substr(1);
}

std::string record_at(int number, const std::string& n, const std::string& tag) {
    return R"({"id":")" + key_at(number) + R"(","n":)" + n + R"(,"tag":")" + tag + "\"}";
}

int Traffic::calls_of(const std::string& field) const {
    return occurrences(':' + field + '(') + occurrences('{' + field + '(');
}

int Traffic::occurrences(std::string_view text) const {
    int count = 0;
    for (const auto& document : documents) {
        for (auto at = document.find(text); at != std::string::npos;
             at = document.find(text, at + 1)) {
            ++count;
        }
    }
    return count;
}

LiveApi::LiveApi(const std::string& name, const Edits& edits)
    : LiveApi(name, config_from_url(name), edits) {}

LiveApi::LiveApi(const std::string& name, const std::string& config, const Edits& edits)
    : server(name),
      store(Store::open(parse_config(edited(config, edits)))),
      records_documents_(name != "yoga" && name != "postgraphile") {
    server.reset();
}

void LiveApi::warm_up(std::string_view collection) {
    store.collection(collection).find_first("0").get();
    requests();
    if (records_documents_) {
        server.control("documents");
    }
}

Traffic LiveApi::traffic() {
    REQUIRE(records_documents_);
    Traffic traffic{.requests = requests(), .documents = {}};
    const auto documents = server.control("documents");
    for (const auto& document : Json(documents)) {
        traffic.documents.push_back(document.value.string());
    }
    return traffic;
}

int LiveApi::requests() {
    const int before = std::exchange(counted_, server.requests());
    return counted_ - before;
}

Table LiveApi::rows(std::string_view table) const {
    const auto stored = server.control("rows", table);
    Table rows;
    for (const auto& row : Json(stored)) {
        rows[row.value["id"].key_text().value()] = fields_of(row.value);
    }
    return rows;
}

void LiveApi::seed(std::string_view table, int count,
                   const std::function<std::string(int)>& row) const {
    std::string rows;
    for (int number = 0; number < count; ++number) {
        rows.append(number == 0 ? "" : ",").append(row(number));
    }
    server.control("seed", '{' + quote(table) + ":[" + rows + "]}");
}

void LiveApi::seed(std::string_view table, int count) const {
    seed(table, count, [table](int number) {
        const auto n = std::to_string(number);
        return table == "tickets" ? R"({"title":"t","n":)" + n + '}' : record_at(number, n);
    });
}

Table answers_of(const std::vector<Future<Item>>& writes) {
    std::vector<Item> items;
    for (const auto& write : writes) {
        if (const auto result = write.try_get()) {
            items.push_back(result.value());
        }
    }
    return table_of(items);
}

Table answers_of(const std::vector<Future<std::optional<Item>>>& finds) {
    std::vector<Item> items;
    for (const auto& find : finds) {
        if (const auto item = find.get()) {
            items.push_back(*item);
        }
    }
    return table_of(items);
}

}  // namespace sheaf::test::graphql
