// sheaf export: a collection as JSON Lines or a table, or blobs as a folder.
#include "blobs/live_files.hpp"
#include "blobs/transfer.hpp"
#include "commands/all.hpp"
#include "deployment.hpp"
#include "export/rows.hpp"
#include "formats/csv_writer.hpp"
#include "io/atomic_file.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"
#include "text/gzip.hpp"

#include <sheaf/structures.hpp>

namespace sheaf::cli {
namespace {

class Export final : public Command {
public:
    Usage usage() override {
        return {"export",
                "Print a collection in key order; for blobs, fill a folder",
                {
                    {"COLLECTION", &collection_, "What to export", "", true},
                    config_argument(config_),
                    {"-o,--output", &output_, "A file, gzip if it ends in .gz; for blobs, a folder",
                     "PATH"},
                    {"--format",
                     &format_,
                     "By default as the output is named, or jsonl",
                     "",
                     false,
                     {"jsonl", "json", "csv", "tsv"}},
                    {"--columns", &columns_, "The fields of a table; by default, all", "NAME,..."},
                    {"--bom", &bom_, "Mark a table as UTF-8, as Excel needs"},
                }};
    }

    Exit run() override {
        const bool names_format = !format_.empty();
        format_ = names_format ? format_ : format_of(output_);
        const bool as_table = format_ == "csv" || format_ == "tsv";
        if (!as_table && (bom_ || !columns_.empty())) {
            throw FatalError("--columns and --bom need --format csv or tsv");
        }

        auto config = load_config(config_);
        tune_for_transfer(config);
        const auto store = open_store(config);
        const auto collection = open_collection(store, collection_);

        if (collection.kind() == CollectionKind::blobs && !names_format) {
            if (output_ == "-") {
                throw FatalError(
                    "blobs are exported to a folder: name one with --output, or list "
                    "them with --format jsonl");
            }
            const auto count = export_folder(store, store.blobs(collection_), to_path(output_));
            print_message(format_count(count, "blob") + " exported");
            return Exit::success;
        }

        refuse_live_file(output_);
        target_.emplace(output_);
        if (without_gzip_ending(output_) != output_) {
            gzip_.emplace([this](std::string_view packed) { target_->file().write(packed); });
        }
        ExportRows source(store, collection);
        if (as_table) {
            write_table(source, store, collection);
        } else {
            write_json(source);
        }
        if (gzip_) {
            gzip_->finish();
        }
        target_->commit();
        const auto omitted = source.omitted();
        print_message(format_count(rows_, "row") + " exported" +
                      (omitted == 0 ? "" : ", " + std::to_string(omitted) + " left out"));
        return omitted == 0 ? Exit::success : Exit::failed;
    }

private:
    void write(std::string_view bytes) {
        gzip_ ? gzip_->write(bytes) : target_->file().write(bytes);
    }

    void write_line(std::string_view line) {
        write(line);
        write("\n");
    }

    template <class WriteRow>
    void write_rows(ExportRows& source, std::uint64_t total, WriteRow write_row) {
        Progress progress("row", output_ != "-" || !output_is_terminal());
        source.for_each([&](std::string_view json) {
            write_row(json);
            ++rows_;
            progress.update(rows_, total == 0 ? std::nullopt
                                              : std::optional(static_cast<double>(rows_) /
                                                              static_cast<double>(total)));
        });
    }

    void write_json(ExportRows& source) {
        if (format_ != "json") {
            write_rows(source, source.known_size(),
                       [this](std::string_view json) { write_line(json); });
            return;
        }
        write_rows(source, source.known_size(), [this](std::string_view json) {
            write(rows_ == 0 ? "[\n" : ",\n");
            write(json);
        });
        write_line(rows_ == 0 ? "[]" : "\n]");
    }

    void write_table(ExportRows& source, const Store& store, const Collection& collection) {
        const bool is_list = collection.kind() == CollectionKind::list;
        const bool finds_columns = columns_.empty();
        if (finds_columns) {
            columns_ = is_list ? std::vector<std::string>{"value"} : leading_fields(collection);
        }
        std::vector<DeclaredColumn> declared;
        if (collection.kind() == CollectionKind::records) {
            declared = read_declared_columns(store.columns(collection_).get().json());
        }
        CsvWriter table(format_ == "tsv" ? '\t' : ',', declared, collection.key_field());
        for (const auto& name : columns_) {
            table.add_column(name);
        }
        // The header comes first, and the rows cannot be held. So it takes two passes.
        std::uint64_t total = source.known_size();
        if (finds_columns && !is_list) {
            total = 0;
            Progress progress("row");
            source.for_each([&](std::string_view json) {
                table.add_columns_for(Json(json));
                progress.update(++total);
            });
        }

        write(bom_ ? byte_order_mark : "");
        write_line(table.header());
        write_rows(source, total, [&](std::string_view json) {
            write_line(is_list ? table.row(Json("{\"value\":" + std::string(json) + "}"))
                               : table.row(Json(json)));
        });
        if (finds_columns && table.left_out_fields()) {
            throw Error(ErrorCode::conflict,
                        "rows gained new fields during the export, and the "
                        "table lacks them; export again");
        }
    }

    std::string config_;
    std::string collection_;
    std::string output_ = "-";
    std::string format_;
    std::vector<std::string> columns_;
    bool bom_ = false;
    std::optional<AtomicFile> target_;
    std::optional<GzipWriter> gzip_;
    std::uint64_t rows_ = 0;
};

}  // namespace

std::unique_ptr<Command> make_export() {
    return std::make_unique<Export>();
}

}  // namespace sheaf::cli
