// sheaf search: the documents that match a text.
#include "commands/all.hpp"
#include "deployment.hpp"
#include "formats/json_syntax.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/structures.hpp>

#include <fmt/format.h>

#include <cmath>

namespace sheaf::cli {
namespace {

class Search final : public Command {
public:
    Usage usage() override {
        return {"search",
                "Search a collection of documents, and print the best hits first",
                {
                    {"COLLECTION", &collection_, "One of the kind documents", "", true},
                    {"TEXT", &text_, "Words, of which a hit has at least one", "", true},
                    config_argument(config_),
                    {"--limit", &limit_, "At most so many hits (10)", "N"},
                    {"--fuzzy", &fuzzy_, "Tolerate typos"},
                    {.names = "--fts5",
                     .target = &fts5_,
                     .help = "Read TEXT as FTS5 syntax: AND, OR, NOT, \"phrases\", prefixes*",
                     .excludes = {"--fuzzy"}},
                }};
    }

    Exit run() override {
        const auto store = open_store(load_config(config_));
        if (const auto kind = open_collection(store, collection_).kind();
            kind != CollectionKind::documents) {
            throw FatalError(
                fmt::format("the collection {} is of the kind {}; to be searched it needs "
                            "`kind: documents` under `collections` in {}",
                            sheaf::quote(collection_), to_string(kind), config_));
        }
        const auto documents = store.documents(collection_);
        const auto limit = limit_.value_or(TextSearch{}.limit);
        const auto hits =
            (fuzzy_ ? documents.search_fuzzy(text_, {limit})
                    : documents.search(text_, {limit, fts5_ ? Syntax::fts5 : Syntax::plain}))
                .get();

        OutputFile output;
        for (const auto& hit : hits) {
            auto line =
                fmt::format(R"({{"key":{},"score":{},"item":)", sheaf::quote(hit.key),
                            std::isfinite(hit.score) ? fmt::format("{}", hit.score) : "null");
            append_on_one_line(line, hit.item.text());
            output.write_line(line + '}');
        }
        output.flush();
        print_message(format_count(hits.size(), "hit"));
        return Exit::success;
    }

private:
    std::string config_;
    std::string collection_;
    std::string text_;
    std::optional<std::size_t> limit_;
    bool fuzzy_ = false;
    bool fts5_ = false;
};

}  // namespace

std::unique_ptr<Command> make_search() {
    return std::make_unique<Search>();
}

}  // namespace sheaf::cli
