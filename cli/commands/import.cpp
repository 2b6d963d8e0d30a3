// sheaf import: a file, or for blobs a folder, into a collection.
#include "blobs/live_files.hpp"
#include "blobs/transfer.hpp"
#include "commands/all.hpp"
#include "deployment.hpp"
#include "import/sink.hpp"
#include "io/file_spool.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

namespace sheaf::cli {
namespace {

std::optional<char> delimiter_of(const std::string& text) {
    if (text.empty()) {
        return std::nullopt;
    }
    if (text == "tab" || text == "\\t") {
        return '\t';
    }
    if (text.size() > 1 || text == "\"" || text == "\n" || text == "\r" ||
        static_cast<unsigned char>(text[0]) >= 0x80) {
        throw FatalError("--delimiter must be one character, such as ';', or the word tab");
    }
    return text[0];
}

std::optional<Quotes> quotes_of(const std::string& word) {
    if (word.empty()) {
        return std::nullopt;
    }
    if (word == "double") {
        return Quotes::doubled;
    }
    return word == "none" ? Quotes::none : Quotes::backslash;
}

std::unique_ptr<Sink> open_sink(CollectionKind kind, const Destination& to) {
    switch (kind) {
        case CollectionKind::dict: return dict_sink(to);
        case CollectionKind::list: return list_sink(to);
        case CollectionKind::log: return log_sink(to);
        default: return to.atomic ? atomic_record_sink(to) : record_sink(to);
    }
}

void copy_rows(const InputFile& file, RowReader& rows, Sink& sink, ImportReport& report) {
    Progress progress("row");
    Row row;
    for (std::uint64_t count = 1; !report.stopped_early() && rows.next(row); ++count) {
        try {
            if (row.problem.empty()) {
                sink.add(row);
            } else {
                report.fail(line_name(row.line), row.problem);
            }
        } catch (const Error& error) {
            report.fail(line_name(row.line), error);
        }
        progress.update(count, file.fraction_read());
    }
}

class Import final : public Command {
public:
    Usage usage() override {
        return {
            "import",
            "Load CSV, TSV, JSON or JSON Lines into a collection; for blobs, a folder",
            {
                {"COLLECTION", &collection_, "Where the rows go", "", true},
                {"FILE", &file_, "The file or folder, or - for standard input", "", true},
                config_argument(config_),
                {"--atomic", &atomic_, "Store all rows, or none if one is bad"},
                {"--key", &key_, "The column that holds the key; for a log, the time", "NAME"},
                {"--append", &append_, "Add rows without keys as new ones; add to a list's end"},
                {"--format",
                 &rows_.format,
                 "If neither name nor content tells",
                 "",
                 false,
                 {"csv", "tsv", "json", "jsonl"}},
                encoding_argument(encoding_),
                {"--delimiter", &delimiter_, "What separates cells: a character, or tab", "C"},
                {"--header-line", &rows_.header_line, "The line that names the columns", "N"},
                {"--columns", &rows_.columns, "The columns of a file without a header", "NAME,..."},
                {"--quotes",
                 &quotes_,
                 "How a quote is written inside a quoted cell",
                 "",
                 false,
                 {"double", "backslash", "none"}},
                {"--types", &rows_.types, "Read numbers, booleans, JSON and null from cells"},
                {"--keep-text", &rows_.keep_text, "Columns that stay text", "NAME,..."},
                {"--decimal",
                 &decimal_,
                 "The decimal mark of numbers",
                 "",
                 false,
                 {"point", "comma"}},
                {"--member", &rows_.member, "The top-level member whose array holds the rows",
                 "NAME"},
                {"--utc", &utc_, "Take times without a zone as UTC"},
            }};
    }

    Exit run() override {
        rows_.delimiter = delimiter_of(delimiter_);
        auto config = load_config(config_);
        tune_for_transfer(config);
        const auto store = open_store(config);
        const auto collection = open_collection(store, collection_);
        const bool of_blobs = collection.kind() == CollectionKind::blobs;

        ImportReport report(file_ == "-" ? "standard input" : file_);
        choose_key(collection);
        choose_types(store, collection);
        const Destination to{store,           config.limits, report,  collection_,
                             rows_.key_field, atomic_,       append_, utc_};
        if (of_blobs) {
            import_folder(to_path(file_), to);
        } else {
            import_file(collection.kind(), to);
        }
        print_message(report.summary(of_blobs ? "file" : "row"));
        return report.has_failures() ? Exit::failed : Exit::success;
    }

private:
    void choose_key(const Collection& collection) {
        const auto kind = collection.kind();
        if (kind == CollectionKind::list || kind == CollectionKind::blobs) {
            if (!key_.empty()) {
                throw FatalError("--key does not apply to a list or to blobs");
            }
            rows_.bare_values = true;
            return;
        }
        if (kind == CollectionKind::dict || kind == CollectionKind::log) {
            rows_.key_field = kind == CollectionKind::dict ? "key" : "time";
            rows_.key_field = key_.empty() ? rows_.key_field : key_;
        } else {
            rows_.key_field = collection.key_field();
        }
        rows_.key = key_.empty() ? rows_.key_field : key_;
        rows_.key_required = !append_ || !key_.empty() || kind == CollectionKind::dict;
        rows_.maps = kind == CollectionKind::dict && key_.empty();
    }

    void choose_types(const Store& store, const Collection& collection) {
        if (collection.kind() == CollectionKind::records) {
            rows_.declared = read_declared_columns(store.columns(collection_).get().json());
        }
        if (!rows_.types && rows_.declared.empty() &&
            !(decimal_.empty() && rows_.keep_text.empty())) {
            throw FatalError(std::string(decimal_.empty() ? "--keep-text" : "--decimal") +
                             " requires --types");
        }
        if (!decimal_.empty()) {
            rows_.decimal = decimal_ == "comma" ? ',' : '.';
        }
    }

    void import_file(CollectionKind kind, const Destination& to) {
        refuse_live_file(file_);
        InputFile file(file_);
        auto input = decode(file, encoding_);
        rows_.max_bytes = max_line_bytes_for(to.limits.item_bytes);
        rows_.on_assumption = [&file](const std::string& note) {
            print_diagnostic("note: " + file.name() + ": " + note);
        };
        if (rows_.format.empty()) {
            rows_.format = format_of(file_);
        }
        rows_.quotes = quotes_of(quotes_);
        rows_.make_spool = make_file_spool;

        const auto sink = open_sink(kind, to);
        bool started = false;
        try {
            const auto rows = open_rows(input, rows_);
            started = true;
            copy_rows(file, *rows, *sink, to.report);
        } catch (const FatalError& error) {
            if (started && !atomic_) {
                sink->finish();
                print_message(to.report.summary("row"));
            }
            throw FatalError(file.name() + ": " + error.what());
        }
        sink->finish();
    }

    std::string config_;
    std::string collection_;
    std::string file_;
    std::string key_;
    std::string encoding_;
    std::string delimiter_;
    std::string decimal_;
    std::string quotes_;
    RowOptions rows_;
    bool atomic_ = false;
    bool append_ = false;
    bool utc_ = false;
};

}  // namespace

std::unique_ptr<Command> make_import() {
    return std::make_unique<Import>();
}

}  // namespace sheaf::cli
