// A host from outside the source tree. It prints the library that served it.
#include <sheaf/sheaf.hpp>

#include <iostream>

int main() {
    const auto store = sheaf::Store::open("app.yaml");
    const auto todos = store.collection("todos");
    todos.upsert(R"({"id":"milk"})").get();
    std::cout << todos.find_first("milk").get().value().text() << " from "
              << store.plugins().at(0).library.string() << '\n';
}
