#include "structures/paging.hpp"
#include "structures/write_buffer.hpp"
#include "text/utf8.hpp"

#include <sheaf/sdk/keys.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace sheaf {
namespace {

using namespace detail;

void set_vector(Request& request, std::span<const float> vector, const Limits& limits) {
    check_size("vector", vector.size_bytes(), "item_bytes", limits.item_bytes);
    const auto bad = std::ranges::find_if(vector, [](float x) { return !std::isfinite(x); });
    if (bad != vector.end()) {
        throw Error(ErrorCode::bad_request,
                    std::string("the vector has ") + (std::isnan(*bad) ? "a NaN" : "an infinity") +
                        " at index " + std::to_string(bad - vector.begin()));
    }
    request.extend().bytes.emplace(reinterpret_cast<const char*>(vector.data()),
                                   vector.size_bytes());
}

/// A plugin is promised a key. One from a sequence is assigned on the way.
auto document_input(const Pipeline& pipeline, std::string_view item,
                    std::span<const float> vector) {
    return [&pipeline, item, vector](Request& request, const Limits& limits) {
        set_item(request, checked_value(item, limits), limits);
        if (!request.has_key && pipeline.routing()->sequence(*request.collection).empty()) {
            assign_key(request, plugin::new_key());
        }
        if (!vector.empty()) {
            set_vector(request, vector, limits);
        }
    };
}

auto text_input(std::string_view text, std::size_t limit, std::string_view more_arguments) {
    return [=](Request& request, const Limits& limits) {
        check_size("search text", text.size(), "item_bytes", limits.item_bytes);
        if (!is_utf8(text)) {
            throw Error(ErrorCode::bad_request, "the search text is not valid UTF-8");
        }
        request.extend().arguments =
            open_arguments(limit) + R"(,"text":)" + quote(text) + std::string(more_arguments) + '}';
    };
}

std::string_view name_of(Metric metric) {
    switch (metric) {
        case Metric::cosine: return "cosine";
        case Metric::dot: return "dot";
        case Metric::l2: return "l2";
    }
    throw Error(ErrorCode::bad_request, "the metric must be cosine, dot or l2");
}

Hit hit_of(Row& row) {
    return {row.key, row.score, item_of(row)};
}

DocumentEntry document_entry_of(Row& row) {
    if (row.bytes.size() % sizeof(float) != 0) {
        throw Error(ErrorCode::plugin,
                    "the plugin answered with a vector that is no array of "
                    "floats for the key " +
                        quote(row.key));
    }
    DocumentEntry entry{row.key, item_of(row),
                        std::vector<float>(row.bytes.size() / sizeof(float))};
    if (!row.bytes.empty()) {
        std::memcpy(entry.vector.data(), row.bytes.data(), row.bytes.size());
    }
    return entry;
}

template <class Fill>
Future<std::vector<Hit>> search_call(const Documents& documents, OpType type,
                                     const CallOptions& options, Fill fill) {
    return single_call<std::vector<Hit>>(documents, type, &take_all<Hit, hit_of>, options, fill);
}

}  // namespace

void DocumentsBatch::index(std::string_view item, std::span<const float> vector) {
    buffer().add(OpType::index, document_input(buffer().pipeline(), item, vector));
}

Future<void> Documents::index(std::string_view item, std::span<const float> vector,
                              const CallOptions& options) const {
    return single_call<void>(*this, OpType::index, &take_nothing, options,
                             document_input(StructureAccess::pipeline(*this), item, vector));
}

Future<std::optional<Item>> Documents::get(Key key, const CallOptions& options) const {
    return keyed_call<std::optional<Item>>(*this, OpType::get, &take_first<Item, item_of>,
                                           std::move(key), options);
}

Future<bool> Documents::drop(Key key, const CallOptions& options) const {
    return keyed_call<bool>(*this, OpType::erase, &take_found, std::move(key), options);
}

Stream<Item> Documents::items(std::size_t page_size, const CallOptions& options) const {
    return stream_of<Item, item_of>(*this, OpType::scan, in_key_order, page_size, options);
}

Stream<DocumentEntry> Documents::entries(std::size_t page_size, const CallOptions& options) const {
    const auto arguments = [documents = *this](const Cursor& cursor, std::size_t size) {
        const auto routing = StructureAccess::pipeline(documents).routing();
        const auto hooks =
            routing->plan(StructureAccess::info(documents), OpType::scan, Path::alone);
        // A hook that ignored the argument would seem to have no vectors.
        if (!std::ranges::all_of(hooks, &BoundHook::gives_vectors)) {
            throw Error(ErrorCode::unsupported, "its plugin does not give out vectors");
        }
        return in_key_order(cursor, size).insert(1, R"("vectors":true,)");
    };
    return stream_of<DocumentEntry, document_entry_of>(*this, OpType::scan, arguments, page_size,
                                                       options);
}

Future<std::vector<Hit>> Documents::search(std::string_view text, const TextSearch& how,
                                           const CallOptions& options) const {
    const auto* syntax =
        how.syntax == Syntax::fts5 ? R"(,"syntax":"fts5")" : R"(,"syntax":"plain")";
    return search_call(*this, OpType::search_text, options, text_input(text, how.limit, syntax));
}

Future<std::vector<Hit>> Documents::search_fuzzy(std::string_view text, const FuzzySearch& how,
                                                 const CallOptions& options) const {
    return search_call(*this, OpType::search_fuzzy, options, text_input(text, how.limit, ""));
}

Future<std::vector<Hit>> Documents::search_vector(std::span<const float> vector,
                                                  const VectorSearch& how,
                                                  const CallOptions& options) const {
    const auto fill = [&](Request& request, const Limits& limits) {
        if (vector.empty()) {
            throw Error(ErrorCode::bad_request, "the vector to search for is empty");
        }
        set_vector(request, vector, limits);
        request.extend().arguments =
            open_arguments(how.limit) + R"(,"metric":)" + quote(name_of(how.metric)) + '}';
    };
    return search_call(*this, OpType::search_vector, options, fill);
}

}  // namespace sheaf
