// Adds dicts, lists, logs, blobs and documents to the plugin.
#pragma once

#include "records/document_index.hpp"
#include "records/records.hpp"
#include "run/database.hpp"

#include <sheaf/sdk/setup.hpp>

#include <memory>

namespace sheaf::sqlite {

/// Registers the structure hook. Call it before the database starts, and keep what it returns
/// until the database has stopped.
std::unique_ptr<DocumentIndex> attach_structures(plugin::Setup& setup, Database& database,
                                                 Records& records);

}  // namespace sheaf::sqlite
