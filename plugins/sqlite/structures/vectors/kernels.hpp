// The inner loops of vector search, in the best instruction set that the processor has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace sheaf::sqlite {

/// These two work in double precision, where no finite floats overflow.
double dot_product(const float* a, const float* b, std::size_t size);
double squared_distance(const float* a, const float* b, std::size_t size);

/// The dot product of `query` with each of `out.size()` rows that lie one behind the other.
/// The sum of the products' magnitudes must fit in 32 bits.
void dot_products(std::span<const std::int16_t> query, const std::int8_t* rows,
                  std::span<std::int32_t> out);

}  // namespace sheaf::sqlite
