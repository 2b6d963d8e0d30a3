// sheaf run: every line sees the lines above it, whatever the batching.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

#include <array>
#include <random>

namespace sheaf::test {
namespace {

std::string random_line(std::mt19937& random) {
    const auto below = [&random](unsigned limit) { return random() % limit; };
    const bool numbered = below(3) == 0;
    const auto key = fmt::format(R"("{}{}")", numbered ? "INV-00" : "k", 1 + below(5));
    const auto n = below(3);

    std::string members;
    switch (below(12)) {
        case 0: members = fmt::format(R"("create","item":{{"id":{},"n":{}}})", key, n); break;
        case 1: members = fmt::format(R"("upsert","item":{{"id":{},"n":{}}})", key, n); break;
        case 2:
        case 3: members = fmt::format(R"("update","key":{},"item":{{"n":{}}})", key, n); break;
        case 4: members = fmt::format(R"("delete","key":{})", key); break;
        case 5: members = fmt::format(R"("find_all_by","field":"n","value":{})", n); break;
        case 6: members = below(4) == 0 ? R"("find_many")" : R"("mend")"; break;
        case 7: members = numbered ? R"("create","item":{"n":0})" : R"("create")"; break;
        default: members = fmt::format(R"("find","key":{})", key);
    }
    constexpr std::array options{
        "", "", "", "", R"(,"group":"default")", R"(,"group":"a")", R"(,"group":"slow")"};
    const auto* option = below(40) == 0 ? R"(,"batch":false)" : options[below(options.size())];
    return fmt::format(R"({{"op":{},"collection":"{}"{}}})", members,
                       numbered ? "invoices" : "todos", option);
}

std::vector<std::string> results_of(std::string_view settings, const std::string& operations,
                                    Words flags) {
    const AppFolder app(settings);
    app.write("ops.jsonl", operations);
    flags.insert(flags.begin(), {"run", "ops.jsonl"});
    const auto ran = app.sheaf(flags);
    CHECK_EXIT(ran, 1);
    return split_lines(ran.out);
}

TEST_CASE("random files give the same lines with batching as with --no-batch") {
    unsigned seed = 0;
    for (const auto* settings : {
             "batching: true",
             "batching: {max_size: 3}",
             "batching: {max_size: 7, max_in_flight: 1}",
             "batching: {fetch: false}",
             "batching: {mutations: false}",
             "batching: {groups: {slow: {delay: 1h}}}",
             "batching: true\ncache: {max_entries: 4}",
         }) {
        std::mt19937 random(++seed);
        std::string operations;
        for (int i = 0; i < 600; ++i) {
            operations += random_line(random) + '\n';
        }
        operations += lines({R"({"op":"find_many","collection":"todos"})",
                             R"({"op":"find_many","collection":"invoices"})"});

        const auto batched = results_of(settings, operations, {});
        const auto single = results_of(settings, operations, {"--no-batch"});
        REQUIRE(batched.size() == 602);
        REQUIRE(single.size() == 602);
        for (std::size_t i = 0; i < single.size(); ++i) {
            INFO(std::string(settings), ", line ", i + 1);
            REQUIRE(batched[i] == single[i]);
        }
    }
}

TEST_CASE("groups that touch different keys still share their batches") {
    std::string operations;
    for (int i = 0; i < 100; ++i) {
        operations += fmt::format(
            R"({{"op":"create","collection":"t","item":{{"id":{}}},"group":"g{}"}})", i, i % 2);
        operations += '\n';
    }
    const AppFolder app;
    app.write("ops.jsonl", operations);
    CHECK_EXIT(app.sheaf({"run", "ops.jsonl"}), 0, " 2 backend calls");
}

}  // namespace
}  // namespace sheaf::test
