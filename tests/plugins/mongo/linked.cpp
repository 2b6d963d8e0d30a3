// The order of calls on collections with unique indexes.
#include "frame/database.hpp"

#include <suite/linked/property.hpp>
#include <suite/model/generators.hpp>

#include <array>
#include <map>
#include <string>

namespace sheaf::test::mongo {
namespace {

constexpr std::array linked_collections{"parents", "children", "invoices"};

std::string unique_index(const std::string& collection, const std::string& definition) {
    return R"({"createIndexes":)" + quote(collection) +
           R"(,"indexes":[{"name":"unique_u","unique":true,)" + definition + "}]}";
}

/// There are only a few, because making a collection takes longer than playing a script.
linked::Schema random_indexes() {
    const std::string single = R"("key":{"u":1})";
    const std::string compound = R"("key":{"u":1,"parent":1})";
    const std::string sparse = single + R"(,"sparse":true)";
    const std::string partial = single + R"(,"partialFilterExpression":{"u":{"$gt":1}})";
    return model::one_of<linked::Schema>({
        {},
        {unique_index("parents", single)},
        {unique_index("parents", sparse), unique_index("children", compound),
         unique_index("invoices", partial)},
        {unique_index("children", partial), unique_index("invoices", compound)},
    });
}

/// A database for each schema, which is emptied for each script.
class MongoTwin : public linked::Twin {
public:
    void reset(const linked::Schema& schema) override {
        const auto [entry, is_new] = databases_.try_emplace(schema);
        db_ = &entry->second;
        if (is_new) {
            for (const auto& command : schema) {
                db_->run(command);
            }
            return;
        }
        for (const auto* collection : linked_collections) {
            empty(collection);
        }
        empty(counters);
    }

    [[nodiscard]] PluginConfig plugin() const override {
        return plugin_for(db_->uri(), db_->name());
    }

    [[nodiscard]] std::string dump() const override {
        std::string all;
        for (const auto* collection : linked_collections) {
            all.append(collection).append(": ").append(db_->dump(collection)).append("\n");
        }
        return all + "counters: " + db_->dump(counters) + "\n";
    }

private:
    static constexpr const char* counters = "_sheaf.counters";

    void empty(const char* collection) const {
        db_->run(R"({"delete":)" + quote(collection) + R"(,"deletes":[{"q":{},"limit":0}]})");
    }

    std::map<linked::Schema, Database> databases_;
    const Database* db_ = nullptr;
};

}  // namespace

TEST_CASE("calls on linked documents give the results that they would give one after another") {
    MongoTwin tested;
    MongoTwin reference;
    linked::check_call_order({.cases = 20,
                              .collections = {linked_collections.begin(), linked_collections.end()},
                              .random_schema = random_indexes,
                              .expected_errors = {"unique_u"}},
                             tested, reference);
}

}  // namespace sheaf::test::mongo
