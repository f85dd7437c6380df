#include "kernels/search/search.h"

#include "kernels/simd.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search/search.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes/costs-inl.h"
#include "kernels/search/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

template <bool equal_energy>
struct nearest_kernel {
    template <class Lookup>
    static void run(const candidates& table, const tile in, uint8_t* const* bits)
    {
        const row_layout layout(table);
        const size_t classes = table.classes, size = table.class_size;
        const int wanted = table.wanted;

        for (size_t i = 0; i < in.count; i += lanes) {
            floats x, y;
            load_complex(in.symbols + i, x, y);
            const candidate_rows<Lookup> rows(layout, in.offsets + i);
            // Half of |sample|^2 less the squared distance. Unlike the distance itself, it keeps
            // its precision for a sample far outside the constellation.
            const auto score = [&](size_t k) HWY_ATTR {
                const floats px = rows[2 * k], py = rows[2 * k + 1];
                if (equal_energy)
                    return hn::MulAdd(px, x, hn::Mul(py, y));
                return hn::MulAdd(px, hn::NegMulAdd(px, splat(0.5f), x),
                                  hn::Mul(py, hn::NegMulAdd(py, splat(0.5f), y)));
            };
            const auto best_of_class = [&](size_t c) HWY_ATTR {
                floats best = score(c * size);
                for (size_t k = 1; k < size; ++k)
                    best = hn::Max(best, score(c * size + k));
                return best;
            };

            floats best = best_of_class(0);
            ints winner = hn::Zero(di);
            for (size_t c = 1; c < classes; ++c) {
                const floats next = best_of_class(c);
                winner =
                    hn::IfThenElse(hn::RebindMask(di, hn::Gt(next, best)), hn::Set(di, c), winner);
                best = hn::Max(best, next);
            }
            store_bits(hn::Xor(winner, load_offsets(in.offsets + i)), wanted, bits, i);
        }
    }
};

//! All lanes share their candidates, so none needs a lookup.
void search_coset(const candidates& table,
                  size_t coset,
                  const gr_complex* symbols,
                  size_t count,
                  int32_t* classes)
{
    constexpr int width = 2;
    const float* const points = &table.by_coset[2 * coset << table.rank];
    const float* const biases = &table.biases[coset << table.rank];
    for (size_t i = 0; i < count; i += width * lanes) {
        floats x[width], y[width], best[width];
        ints winner[width];
        for (int v = 0; v < width; ++v) {
            load_complex(symbols + i + v * lanes, x[v], y[v]);
            best[v] = splat(-INFINITY);
            winner[v] = hn::Zero(di);
        }
        for (size_t c = 0, k = 0; c < table.classes; ++c) {
            floats next[width];
            std::copy_n(best, width, next);
            for (const size_t end = k + table.class_size; k < end; ++k) {
                const floats px = splat(points[2 * k]), py = splat(points[2 * k + 1]);
                for (int v = 0; v < width; ++v)
                    next[v] = hn::Max(hn::MulAdd(px, x[v], hn::MulAdd(py, y[v], splat(biases[k]))),
                                      next[v]);
            }
            for (int v = 0; v < width; ++v) {
                const auto better = hn::RebindMask(di, hn::Gt(next[v], best[v]));
                winner[v] = hn::IfThenElse(better, hn::Set(di, c), winner[v]);
                best[v] = next[v];
            }
        }
        for (int v = 0; v < width; ++v)
            hn::StoreU(winner[v], di, classes + i + v * lanes);
    }
}

template <bool exact>
struct llr_kernel {
    template <class Lookup>
    static bool run(const candidates& table, const tile in, float precision, float* const* llrs)
    {
        const row_layout layout(table);
        const size_t classes = table.classes, size = table.class_size;
        const int wanted = table.wanted;
        floats class_costs[1 << design::max_length], scratch[1 << (design::max_length - 1)];
        auto all_trusted = hn::FirstN(df, lanes);

        for (size_t i = 0; i < in.count; i += lanes) {
            floats x, y;
            load_complex(in.symbols + i, x, y);
            const ints offset = load_offsets(in.offsets + i);
            const candidate_rows<Lookup> rows(layout, in.offsets + i);
            const cost_scale scale(precision, in.strengths, i, x, y);

            for (size_t c = 0; c < classes; ++c) {
                const floats cost = combined_cost<exact>(size, scratch, [&](size_t k) HWY_ATTR {
                    const size_t row = 2 * (c * size + k);
                    const floats dx = hn::Sub(x, rows[row]), dy = hn::Sub(y, rows[row + 1]);
                    const floats distance = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
                    return exact ? hn::Mul(distance, scale.factor) : distance;
                });
                class_costs[c] = exact ? cost : hn::Mul(cost, scale.factor);
            }
            store_llrs<exact>(class_costs, wanted, offset, {4e-7f, scale.error}, scratch, llrs, i,
                              all_trusted);
        }
        return hn::AllTrue(df, all_trusted);
    }
};

void search_nearest(const candidates& table, const tile& in, uint8_t* const* bits)
{
    if (table.equal_energy)
        with_rows<nearest_kernel<true>>(table, in, bits);
    else
        with_rows<nearest_kernel<false>>(table, in, bits);
}

bool search_llrs(
    const candidates& table, const tile& in, float noise_variance, bool exact, float* const* llrs)
{
    const float precision = 1 / noise_variance;
    return exact ? with_rows<llr_kernel<true>>(table, in, precision, llrs)
                 : with_rows<llr_kernel<false>>(table, in, precision, llrs);
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

HWY_EXPORT(search_nearest);
HWY_EXPORT(search_llrs);
HWY_EXPORT(search_coset);

void search_nearest(const candidates& table, const tile& in, uint8_t* const* bits)
{
    HWY_DYNAMIC_DISPATCH(search_nearest)(table, in, bits);
}

bool search_llrs(
    const candidates& table, const tile& in, float noise_variance, bool exact, float* const* llrs)
{
    return HWY_DYNAMIC_DISPATCH(search_llrs)(table, in, noise_variance, exact, llrs);
}

void search_coset(const candidates& table,
                  size_t coset,
                  const gr_complex* symbols,
                  size_t count,
                  int32_t* classes)
{
    HWY_DYNAMIC_DISPATCH(search_coset)(table, coset, symbols, count, classes);
}

} // namespace gr::indexcoding::kernels
#endif
