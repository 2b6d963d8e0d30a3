#include "structures/vectors/kernels.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "structures/vectors/kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sheaf::sqlite::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <bool of_differences>
double sum_products(const float* a, const float* b, std::size_t size) {
    double total = 0;
    std::size_t at = 0;
#if HWY_HAVE_FLOAT64
    const hn::ScalableTag<double> doubles;
    const hn::Rebind<float, decltype(doubles)> floats;
    const auto lanes = hn::Lanes(doubles);
    auto sum = hn::Zero(doubles);
    for (; at + lanes <= size; at += lanes) {
        const auto x = hn::PromoteTo(doubles, hn::LoadU(floats, a + at));
        const auto y = hn::PromoteTo(doubles, hn::LoadU(floats, b + at));
        const auto difference = hn::Sub(x, y);
        sum = of_differences ? hn::MulAdd(difference, difference, sum) : hn::MulAdd(x, y, sum);
    }
    total = hn::GetLane(hn::SumOfLanes(doubles, sum));
#endif
    for (; at < size; ++at) {
        const double x = a[at];
        const double y = b[at];
        total += of_differences ? (x - y) * (x - y) : x * y;
    }
    return total;
}

double float_dot(const float* a, const float* b, std::size_t size) {
    return sum_products<false>(a, b, size);
}

double float_distance(const float* a, const float* b, std::size_t size) {
    return sum_products<true>(a, b, size);
}

void integer_dots(const std::int16_t* query, std::size_t size, const std::int8_t* row,
                  std::int32_t* out, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i, row += size) {
        std::int32_t total = 0;
        std::size_t at = 0;
#if HWY_TARGET != HWY_SCALAR
        const hn::ScalableTag<std::int16_t> shorts;
        const hn::Rebind<std::int8_t, decltype(shorts)> bytes;
        const hn::Repartition<std::int32_t, decltype(shorts)> ints;
        const auto lanes = hn::Lanes(shorts);
        auto sum = hn::Zero(ints);
        auto other_sum = hn::Zero(ints);
        for (; at + lanes <= size; at += lanes) {
            const auto codes = hn::PromoteTo(shorts, hn::LoadU(bytes, row + at));
            sum = hn::ReorderWidenMulAccumulate(ints, codes, hn::LoadU(shorts, query + at), sum,
                                                other_sum);
        }
        total = hn::GetLane(hn::SumOfLanes(ints, hn::Add(sum, other_sum)));
#endif
        for (; at < size; ++at) {
            total += query[at] * row[at];
        }
        out[i] = total;
    }
}

}  // namespace
}  // namespace sheaf::sqlite::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sheaf::sqlite {

HWY_EXPORT(float_dot);
HWY_EXPORT(float_distance);
HWY_EXPORT(integer_dots);

double dot_product(const float* a, const float* b, std::size_t size) {
    return HWY_DYNAMIC_DISPATCH(float_dot)(a, b, size);
}

double squared_distance(const float* a, const float* b, std::size_t size) {
    return HWY_DYNAMIC_DISPATCH(float_distance)(a, b, size);
}

void dot_products(std::span<const std::int16_t> query, const std::int8_t* rows,
                  std::span<std::int32_t> out) {
    HWY_DYNAMIC_DISPATCH(integer_dots)(query.data(), query.size(), rows, out.data(), out.size());
}

}  // namespace sheaf::sqlite
#endif
