// Lists that allocate nothing, since their links lie in the elements.
#pragma once

#include <boost/intrusive/list.hpp>

namespace sheaf::detail {

/// Leaves its list when it is told to, without needing the list.
using ListHook =
    boost::intrusive::list_member_hook<boost::intrusive::link_mode<boost::intrusive::auto_unlink>>;

template <class T, ListHook T::* Hook>
using ListOf = boost::intrusive::list<T, boost::intrusive::member_hook<T, ListHook, Hook>,
                                      boost::intrusive::constant_time_size<false>>;

}  // namespace sheaf::detail
