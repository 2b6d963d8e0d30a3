// Lists of operations that allocate nothing. An operation is in one of each kind at most.
#pragma once

#include "ops/op.hpp"

#include <boost/intrusive/list.hpp>

namespace sheaf::detail {

template <class T, ListHook T::* Hook>
using ListOf = boost::intrusive::list<T, boost::intrusive::member_hook<T, ListHook, Hook>,
                                      boost::intrusive::constant_time_size<false>>;

using OpList = ListOf<Op, &Op::queue_hook>;

}  // namespace sheaf::detail
