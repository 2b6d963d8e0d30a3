// Several loaded plugins behind one store.
#include "tiny.hpp"

using namespace sheaf;
using namespace sheaf::test;

namespace {

void check_shared_batch(const std::filesystem::path& first, const std::filesystem::path& second) {
    const auto entry = [](const std::filesystem::path& library, const std::string& prefix) {
        return "- {name: " + prefix + ", library: " + quote(shown(library)) +
               ", options: {prefix: " + prefix + "}}\n";
    };
    const auto store =
        Store::open(parsed("batching: true\nplugins:\n" + entry(first, "a") + entry(second, "b")));
    const auto todos = store.collection("todos");

    auto tick = store.tick();
    const auto theirs = todos.find_first("b1");
    const auto nobodys = todos.find_first("c1");
    const auto ours = todos.create(R"({"id":"a1"})");
    tick.end();

    CHECK(ours.get().text() == R"({"id":"a1","by":"a","offered":3})");
    CHECK(text(theirs.get()) == R"({"id":"b1","by":"b","offered":2})");
    CHECK(outcome(nobodys) == "unhandled");
    CHECK_CONTAINS(message(nobodys), "todos");
    CHECK_CONTAINS(message(nobodys), "c1");
    store.close();
    CHECK(store.stats().backend_calls == 2);
}

}  // namespace

TEST_CASE("two plugins share a batch, each resolving its own, and the rest is unhandled") {
    const Scratch scratch;
    const auto other = scratch / file_of("other");
    std::filesystem::copy_file(tiny("owner"), other);
    check_shared_batch(tiny("owner"), other);
}

TEST_CASE("one library serves two entries, each with an instance of its own") {
    check_shared_batch(tiny("owner"), tiny("owner"));
}
