// A collection has one route, whatever the call.
#include <support/rig.hpp>

#include <set>

namespace sheaf::test {
namespace {

const std::vector<Hook> batch_only{Hook::batch, Hook::execute_bulk};
const std::vector<Hook> individual{Hook::fetch_first, Hook::fetch_many,  Hook::create_item,
                                   Hook::update_item, Hook::upsert_item, Hook::delete_item,
                                   Hook::execute_bulk};

struct RouteRig : Rig {
    void add(const std::string& name, const std::vector<Hook>& hooks,
             std::vector<std::string> collections = {}) {
        config.plugins.push_back({.name = name,
                                  .collections = std::move(collections),
                                  .setup = [this, name, hooks](plugin::Setup& setup) {
                                      for (const auto hook : hooks) {
                                          setup.on(hook, serving(name));
                                      }
                                  }});
    }

    /// The entries that any kind of call is offered to first.
    std::set<std::string> first_entries() {
        using enum OpType;
        const auto todos = open();
        std::set<std::string> names;
        for (const auto type :
             {find, find_all_by, query, create, update, upsert, remove, bulk_insert}) {
            for (const bool queued : {true, false}) {
                names.insert(store().route("todos", type, queued).at(0).plugin);
            }
        }
        todos.create(item("a"));
        CHECK(answer(todos.find_many(Query())) == item("a"));
        CHECK(sent() == *names.begin() + "(create a) " + *names.begin() + "(query)");
        return names;
    }
};

}  // namespace

TEST_CASE_FIXTURE(RouteRig, "the earlier entry gets every call, whatever tiers each has") {
    SUBCASE("a batch hook before individual ones") {
        add("first", batch_only);
        add("second", individual);
    }
    SUBCASE("individual hooks before a batch hook") {
        add("first", individual);
        add("second", batch_only);
    }
    SUBCASE("individual hooks before an entry that lists the collection") {
        add("first", individual);
        add("second", batch_only, {"todos"});
    }
    CHECK(first_entries() == std::set<std::string>{"first"});
}

TEST_CASE_FIXTURE(RouteRig,
                  "an entry that lists a collection goes before one with only a batch hook") {
    add("first", batch_only);
    add("second", individual, {"todos"});
    CHECK(first_entries() == std::set<std::string>{"second"});
}

}  // namespace sheaf::test
