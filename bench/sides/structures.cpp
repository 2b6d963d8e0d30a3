// One batch on each structure, timed until the file is closed. peers/python/structures.py does the
// same.
#include "records.hpp"
#include "side.hpp"

#include <sheaf/structures.hpp>

namespace sheaf::bench {
namespace {

constexpr std::size_t blob_size = 4096;
constexpr std::uint64_t words_per_document = 24;

/// Words of 4 to 9 letters from a vocabulary of 10,000, the first of which are the most frequent.
Record document_of(std::uint64_t number) {
    std::string text;
    for (auto at = number * words_per_document; at < (number + 1) * words_per_document; ++at) {
        const auto draw = at * 2'654'435'761 % 1'000'003;
        const auto word = draw * draw / 100'000'601;
        text += text.empty() ? "" : " ";
        for (auto letters = (word + 1) * 0x9E37'79B9'7F4A, left = 4 + word % 6; left > 0; --left) {
            text += static_cast<char>('a' + letters % 26);
            letters /= 26;
        }
    }
    const auto key = key_of(number);
    return {key, R"({"id":")" + key + R"(","text":")" + text + "\"}"};
}

/// `open` is the member of Store that gives the structure, and `add(batch, record)` writes.
template <class Open, class Add>
Report one_batch(const Trial& trial, CollectionKind kind, const std::vector<Record>& records,
                 Open open, const Add& add) {
    const auto store = open_sqlite(trial, kind);
    const auto seconds = seconds_of([&] {
        auto batch = (store.*open)("items").batched();
        for (const auto& record : records) {
            add(batch, record);
        }
        batch.commit().get();
        store.close();
    });
    const auto again = open_sqlite(trial, kind);
    return {trial.size, {seconds}, (again.*open)("items").size().get()};
}

Report dict_batch(const Trial& trial) {
    return one_batch(trial, CollectionKind::dict, records_of(trial.size), &Store::dict,
                     [](auto& batch, const Record& record) { batch.set(record.key, record.item); });
}

Report list_batch(const Trial& trial) {
    return one_batch(trial, CollectionKind::list, records_of(trial.size), &Store::list,
                     [](auto& batch, const Record& record) { batch.push(record.item); });
}

Report log_batch(const Trial& trial) {
    return one_batch(trial, CollectionKind::log, records_of(trial.size), &Store::log,
                     [](auto& batch, const Record& record) { batch.log(record.item); });
}

Report blobs_batch(const Trial& trial) {
    const std::string bytes(blob_size, 'x');
    return one_batch(
        trial, CollectionKind::blobs, records_of(trial.size), &Store::blobs,
        [&](auto& batch, const Record& record) { batch.put(record.key, bytes, record.item); });
}

Report documents_batch(const Trial& trial) {
    std::vector<Record> documents;
    while (documents.size() < trial.size) {
        documents.push_back(document_of(documents.size()));
    }
    return one_batch(trial, CollectionKind::documents, documents, &Store::documents,
                     [](auto& batch, const Record& record) { batch.index(record.item); });
}

const AddSides structure_sides({{"dict", dict_batch},
                                {"list", list_batch},
                                {"log", log_batch},
                                {"blobs", blobs_batch},
                                {"documents", documents_batch}});

}  // namespace
}  // namespace sheaf::bench
