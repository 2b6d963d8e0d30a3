// Shuts down a pool of clients.
#pragma once

#include <mongoc/mongoc.h>

namespace sheaf::mongo {

/// Destroys a pool, whose clients must all be back, without making the caller wait: the driver's
/// monitors look only every 500 ms whether they should stop. The process's exit waits instead.
void destroy_in_background(mongoc_client_pool_t* pool) noexcept;

}  // namespace sheaf::mongo
