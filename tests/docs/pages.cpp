// The examples of the docs on cursors, checks and columns.
#include <support/rig.hpp>

#include <sheaf/sdk/predicate.hpp>
#include <sheaf/sheaf.hpp>

namespace {

using sheaf::test::item;

const std::vector<std::string> rows{item("c"), item("a"), item("b")};

void list_page(sheaf::plugin::Call& call) {
    const auto op = call[0];
    const auto query = sheaf::plugin::read_query(op.arguments());
    if (!query.cursor) {
        op.select_results(rows);
        return;
    }
    const sheaf::plugin::Predicate predicate(query, op.key_field());
    std::vector<std::string_view> page;
    auto next = query.cursor->empty() ? 0 : std::stoul(*query.cursor);
    for (; next < rows.size() && page.size() < 2; ++next) {
        if (predicate.matches(sheaf::Json(rows[next]))) {
            page.push_back(rows[next]);
        }
    }
    op.set_page(page, next < rows.size() ? std::to_string(next) : "");
}

void set_up(sheaf::plugin::Setup& setup) {
    setup.on(sheaf::Hook::fetch_many, list_page, {.cursor = true});
    setup.on(sheaf::Hook::check, [](sheaf::plugin::Call& call) {
        call[0].set_result(R"({"findings": [{"level": "note", "text": "it is read-only"}]})");
    });
    setup.on(sheaf::Hook::columns, [](sheaf::plugin::Call& call) {
        call[0].set_result(R"({"columns": [{"name": "id", "type": "string", "nullable": false}]})");
    });
}

sheaf::Store open_list() {
    return sheaf::Store::open(sheaf::Config{.plugins = {{.name = "list", .setup = set_up}}});
}

}  // namespace

TEST_CASE("reading a whole collection") {
    const auto store = open_list();
    const auto todos = store.collection("todos");
    std::vector<sheaf::Item> all;

    std::string cursor;
    do {
        const sheaf::Collection::Page page = todos.find_page(cursor).get();
        all.insert(all.end(), page.items.begin(), page.items.end());
        cursor = page.next;
    } while (!cursor.empty());

    CHECK(sheaf::test::show(all) == item("c") + " " + item("a") + " " + item("b"));
    CHECK(store.stats().backend_calls == 2);
}

TEST_CASE("a check hook") {
    CHECK_CONTAINS(open_list().check("list").get().text(), "it is read-only");
}

TEST_CASE("a columns hook speaks only for the records that its own plugin holds") {
    CHECK_CONTAINS(open_list().columns("todos").get().text(), R"("type": "string")");

    const auto writer = [](sheaf::plugin::Setup& setup) {
        setup.on(sheaf::Hook::batch, [](sheaf::plugin::Call&) {});
    };
    const auto store = sheaf::Store::open(sheaf::Config{
        .plugins = {{.name = "first", .setup = writer}, {.name = "list", .setup = set_up}}});
    CHECK(store.columns("todos").get().text() == R"({"columns":[]})");
}
