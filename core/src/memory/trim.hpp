// Reusing a vector without keeping the memory of its largest burst for good.
#pragma once

#include <cstddef>
#include <vector>

namespace sheaf::detail {

template <class T>
void clear_and_trim(std::vector<T>& vector, std::size_t keep = 16'384) noexcept {
    vector.clear();
    if (vector.capacity() > keep) {
        std::vector<T>().swap(vector);
    }
}

}  // namespace sheaf::detail
