// Random SQLite schemas whose constraints and triggers link records.
#pragma once

#include <suite/linked/script.hpp>

namespace sheaf::test::linked {

/// It has the tables "parents", "children" and "totals", and mostly "invoices". Each is meant for
/// the collection of its name. Only triggers write the table "audit".
Schema random_sqlite_schema();

}  // namespace sheaf::test::linked
