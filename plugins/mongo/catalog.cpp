#include "catalog.hpp"

namespace sheaf::mongo {
namespace {

constexpr std::int32_t format_version = 1;

/// A user may have rights on nothing but its own collections, or only the right to write.
template <class Check>
void check_if_permitted(Connection& connection, const std::string& name, Check check) {
    auto& deployment = connection.deployment();
    if (deployment.is_done(name)) {
        return;
    }
    try {
        check();
    } catch (const Failure& failure) {
        if (!failure.is_forbidden()) {
            // The caller's own write has not been sent, whatever became of the check's.
            throw failure.as_not_written();
        }
        deployment.host().log(LogLevel::debug, "not permitted to " + name);
    }
    deployment.mark_done(name);
}

void check_version(const Value& version) {
    if (version.integer().value_or(format_version + 1) > format_version) {
        throw Error(ErrorCode::unsupported,
                    "the database was written by a newer Sheaf, in format " +
                        key_text(version).value_or("unknown") + "; this one reads format " +
                        std::to_string(format_version) + ", so upgrade it");
    }
}

bool may_be_collated(Connection& connection, const std::string& collection) {
    const auto no_collation = "rule out a collation of " + collection;
    check_if_permitted(connection, "read the options of " + collection, [&] {
        const auto reply = connection.command(
            object({{"listCollections", 1}, {"filter", object({{"name", collection}})}}));
        if (!reply["cursor"]["firstBatch"]["0"]["options"]["collation"].exists()) {
            connection.deployment().mark_done(no_collation);
        }
    });
    return !connection.deployment().is_done(no_collation);
}

/// None if a view fails to compute one of them.
Bson read_samples(Connection& connection, const std::string& collection) {
    constexpr int samples = 16;
    try {
        return connection.command(object({{"aggregate", collection},
                                          {"pipeline", array({object({{"$limit", samples}})})},
                                          {"cursor", Bson()}}));
    } catch (const Failure& failure) {
        if (failure.code() != ErrorCode::backend && failure.code() != ErrorCode::bad_request) {
            throw;
        }
        return {};
    }
}

/// A few odd documents are no sign of a wrong layout. They fail the calls that meet them.
void check_layout(Connection& connection, const Layout& layout) {
    const auto reply = read_samples(connection, layout.collection);
    std::vector<Error> misfits;
    std::size_t others = 0;
    for (const auto& sample : reply["cursor"]["firstBatch"]) {
        try {
            static_cast<void>(layout.key_of(sample.value));
            ++others;
        } catch (const Error& error) {
            if (layout.keyed_by_field || sample.value[layout.key_field].exists()) {
                misfits.push_back(error);
            }
        }
    }
    if (misfits.size() > others) {
        throw Error(misfits.front());
    }
}

bool is_path(std::string_view field) {
    return field.starts_with('$') || field.find_first_of(".\0", 0, 2) != std::string_view::npos;
}

}  // namespace

void check_format(Connection& connection, bool writing) {
    static const auto collection = std::string(own_prefix) + "format";
    check_if_permitted(connection, "read the format", [&] {
        const auto reply =
            connection.command(object({{"distinct", collection}, {"key", "version"}}));
        for (const auto& version : reply["values"]) {
            check_version(version.value);
            connection.deployment().mark_done("stamp the format");
        }
    });
    if (writing) {
        check_if_permitted(connection, "stamp the format", [&] {
            const auto stamp = where("$setOnInsert", "version", format_version);
            check_version(
                connection.upsert(collection, object({{"_id", "format"}}), stamp)["version"]);
        });
    }
}

std::string collection_of(const plugin::Operation& op) {
    const auto name = op.collection();
    if (name.find_first_of("$\0", 0, 2) != std::string_view::npos || name.starts_with('.') ||
        name.starts_with("system.") || name.starts_with(own_prefix)) {
        throw Error(ErrorCode::bad_request,
                    "on MongoDB a collection's name cannot hold \"$\" or NUL, or begin with \".\", "
                    "\"system.\" or \"_sheaf.\"");
    }
    return std::string(name);
}

Catalog::Catalog(const plugin::Setup& setup) : indexes_(setup.links()) {
    const plugin::Option options(setup.options());
    for (const auto& name : options["keyed_by_field"].children()) {
        keyed_by_field_.insert(name.string());
    }
}

Layout Catalog::layout(Connection& connection, const plugin::Operation& op) const {
    Layout layout{.collection = collection_of(op), .key_field = std::string(op.key_field())};
    layout.has_vectors = op.collection_kind() == CollectionKind::documents;
    layout.keyed_by_field =
        layout.key_field != "_id" && keyed_by_field_.contains(layout.collection);
    layout.indexes = &indexes_;
    layout.facts =
        indexes_.of(connection, layout.collection, layout.key_path(), Indexes::usual_age);
    layout.collated = may_be_collated(connection, layout.collection) || layout.facts.collated;
    if (layout.key_field == "_id") {
        return layout;
    }
    if (layout.keyed_by_field && is_path(layout.key_field)) {
        throw Error(ErrorCode::config,
                    "in a collection under \"keyed_by_field\", the key field "
                    "cannot hold a dot or begin with \"$\"");
    }
    // With the wrong layout every find would answer "nothing", and every upsert add a double.
    check_if_permitted(connection, "look into " + layout.collection,
                       [&] { check_layout(connection, layout); });
    return layout;
}

}  // namespace sheaf::mongo
