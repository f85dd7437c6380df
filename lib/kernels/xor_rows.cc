#include "kernels/xor_rows.h"

#include "kernels/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/xor_rows.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

bool xor_rows(const std::vector<uint16_t>& rows,
              const uint8_t* const* bits,
              size_t first,
              size_t count,
              uint16_t* words)
{
    const hn::ScalableTag<uint16_t> d;
    const hn::Rebind<uint8_t, decltype(d)> bytes;
    const size_t lanes = hn::Lanes(d), streams = rows.size();
    const uint16_t* const row = rows.data();
    auto seen = hn::Zero(d);
    size_t i = 0;
    // Two vectors at a time share the cost of fetching each stream's row and address.
    for (; i + 2 * lanes <= count; i += 2 * lanes) {
        auto low = hn::Zero(d), high = hn::Zero(d);
        for (size_t m = 0; m < streams; ++m) {
            const auto term = [&](size_t at) HWY_ATTR {
                const auto bit = hn::PromoteTo(d, hn::LoadU(bytes, bits[m] + first + at));
                seen = hn::Or(seen, bit);
                return hn::Mul(hn::And(bit, hn::Set(d, 1)), hn::Set(d, row[m]));
            };
            low = hn::Xor(low, term(i));
            high = hn::Xor(high, term(i + lanes));
        }
        hn::StoreU(low, d, words + i);
        hn::StoreU(high, d, words + i + lanes);
    }
    bool only_bits = hn::AllTrue(d, hn::Eq(hn::ShiftRight<1>(seen), hn::Zero(d)));
    for (; i < count; ++i) {
        uint16_t word = 0;
        for (size_t m = 0; m < streams; ++m) {
            only_bits &= bits[m][first + i] <= 1;
            word ^= (bits[m][first + i] & 1) * row[m];
        }
        words[i] = word;
    }
    return only_bits;
}

void xor_chosen_rows(const std::vector<uint16_t>& rows,
                     const uint16_t* choices,
                     size_t count,
                     uint16_t* words)
{
    const auto add = [&](auto d, size_t at) HWY_ATTR {
        auto sum = hn::LoadU(d, words + at), left = hn::LoadU(d, choices + at);
        for (const uint16_t row : rows) {
            sum = hn::Xor(sum, hn::Mul(hn::And(left, hn::Set(d, 1)), hn::Set(d, row)));
            left = hn::ShiftRight<1>(left);
        }
        hn::StoreU(sum, d, words + at);
    };
    const hn::ScalableTag<uint16_t> d;
    size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d))
        add(d, i);
    for (; i < count; ++i)
        add(hn::CappedTag<uint16_t, 1>(), i);
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

HWY_EXPORT(xor_rows);
HWY_EXPORT(xor_chosen_rows);

bool xor_rows(const std::vector<uint16_t>& rows,
              const uint8_t* const* bits,
              size_t first,
              size_t count,
              uint16_t* words)
{
    return HWY_DYNAMIC_DISPATCH(xor_rows)(rows, bits, first, count, words);
}

void xor_chosen_rows(const std::vector<uint16_t>& rows,
                     const uint16_t* choices,
                     size_t count,
                     uint16_t* words)
{
    HWY_DYNAMIC_DISPATCH(xor_chosen_rows)(rows, choices, count, words);
}

} // namespace gr::indexcoding::kernels
#endif
