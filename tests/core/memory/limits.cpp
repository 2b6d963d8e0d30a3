// Each default limit refuses at once, in a process that could not hold much more than it allows.
#include <support/files.hpp>
#include <support/rig.hpp>

#include <sheaf/sheaf.hpp>

#include <sys/resource.h>

#include <system_error>

namespace sheaf::test {
namespace {

constexpr std::size_t mebibyte = std::size_t{1} << 20U;

/// While it lives, an allocation that takes the process above that size fails.
class MemoryCap {
public:
    explicit MemoryCap(std::size_t mebibytes) {
        getrlimit(RLIMIT_DATA, &before_);
        const rlimit cap{mebibytes * mebibyte, before_.rlim_max};
        if (setrlimit(RLIMIT_DATA, &cap) != 0) {
            throw std::system_error(errno, std::generic_category());
        }
    }
    MemoryCap(const MemoryCap&) = delete;
    MemoryCap& operator=(const MemoryCap&) = delete;
    ~MemoryCap() { setrlimit(RLIMIT_DATA, &before_); }

private:
    rlimit before_{};
};

std::string item_of_size(std::size_t size) {
    return R"({"s":")" + std::string(size - 8, 'x') + R"("})";
}

/// How often `add` succeeds before it is refused as `too_large`.
template <class Add>
int times_until_too_large(Add add) {
    int times = 0;
    auto refusal = thrown(add);
    for (; refusal == "ok"; refusal = thrown(add)) {
        ++times;
    }
    CHECK_CONTAINS(refusal, "too_large");
    return times;
}

}  // namespace

TEST_CASE_FIXTURE(Rig, "an item, a depth, a key and a config above their limits") {
    const MemoryCap cap(200);
    const auto todos = open_holding();
    CHECK(show(todos.create(item_of_size(16 * mebibyte))) == "waiting");
    CHECK(show(todos.create(item_of_size(16 * mebibyte + 1))) == "too_large");
    const auto nested = [](std::size_t depth) {
        return R"({"a":)" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + "}";
    };
    CHECK(show(todos.create(nested(256))) == "waiting");
    CHECK(show(todos.create(nested(257))) == "too_large");
    CHECK(show(todos.create(nested(7 * mebibyte))) == "too_large");
    CHECK(show(todos.find_first(std::string(1024, 'k'))) == "waiting");
    CHECK(show(todos.find_first(std::string(1025, 'k'))) == "too_large");

    const Scratch folder;
    const auto huge = folder.write("huge.yaml", "batching: true\n");
    std::filesystem::resize_file(huge, 4096 * mebibyte);
    CHECK_CONTAINS(thrown([&huge] { Config::load(huge); }), "config: ");
}

TEST_CASE_FIXTURE(Rig, "a blob above its limit is not copied") {
    const MemoryCap cap(450);
    config.collections["files"].kind = CollectionKind::blobs;
    open();
    const auto put = store().blobs("files").put("a", std::string(256 * mebibyte + 1, 'x'));
    CHECK(show(put) == "too_large");
}

TEST_CASE_FIXTURE(Rig, "a bulk and a structure batch stop at 1 GiB") {
    const MemoryCap cap(1300);
    config.collections["events"].kind = CollectionKind::list;
    const auto todos = open();
    const auto large = item_of_size(8 * mebibyte);
    SUBCASE("bulk") {
        auto bulk = store().bulk();
        CHECK(times_until_too_large([&] { bulk.add(todos.write().insert(large)); }) == 127);
    }
    SUBCASE("batch") {
        auto batch = store().list("events").batched();
        CHECK(times_until_too_large([&] { batch.push(large); }) == 127);
    }
}

TEST_CASE_FIXTURE(Rig, "a stalled backend gives overloaded at a million operations") {
    const MemoryCap cap(800);
    config.on(Hook::batch, [this](plugin::Call& call) { held.push_back(std::move(call)); });
    const auto todos = open();
    int accepted = 0;
    for (int key = 0; key < 1'200'000; ++key) {
        accepted += todos.find_first(key).ready() ? 0 : 1;
        if (key % 1000 == 999) {
            loop.run();
        }
    }
    CHECK(accepted == 1'000'000);
    CHECK(store().stats().errors.at(ErrorCode::overloaded) == 200'000);
}

}  // namespace sheaf::test
