// Dicts, lists, logs, blobs and searchable documents.
#pragma once

#include <sheaf/store.hpp>
#include <sheaf/structures/blobs.hpp>
#include <sheaf/structures/dict.hpp>
#include <sheaf/structures/documents.hpp>
#include <sheaf/structures/list.hpp>
#include <sheaf/structures/log.hpp>
