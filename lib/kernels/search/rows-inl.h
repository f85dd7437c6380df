// Gives each lane the candidates of its own coset. Highway includes this once for each target.
#if defined(INDEXCODING_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INDEXCODING_ROWS_INL_H
#undef INDEXCODING_ROWS_INL_H
#else
#define INDEXCODING_ROWS_INL_H
#endif

#include "kernels/lanes/lanes-inl.h"
#include "kernels/search/candidates.h"

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

//! A kernel's own copy, because its stores of bytes could alias the table and force reloads.
struct row_layout {
    const float* by_row;
    const float* by_coset;
    size_t stride;
    int rank;

    HWY_INLINE explicit row_layout(const candidates& table)
        : by_row(table.by_row.data()), by_coset(table.by_coset.data()), stride(table.stride),
          rank(table.rank)
    {
    }
};

template <class Lookup>
class candidate_rows
{
public:
    HWY_INLINE candidate_rows(const row_layout& layout, const uint16_t* offsets)
        : d_layout(layout), d_lookup(hn::ShiftRightSame(load_offsets(offsets), layout.rank))
    {
    }

    HWY_INLINE floats operator[](size_t row) const
    {
        return d_lookup(d_layout.by_row + row * d_layout.stride);
    }

private:
    const row_layout d_layout;
    const Lookup d_lookup;
};

#if HWY_TARGET != HWY_SCALAR && HWY_MAX_BYTES <= 32

//! Loads each lane's rows four at a time and transposes them: the cost ignores the cosets.
struct transposing_lookup {
    static constexpr size_t fewest_cosets = 2 * lanes;
};

template <>
class candidate_rows<transposing_lookup>
{
public:
    HWY_INLINE candidate_rows(const row_layout& layout, const uint16_t* offsets)
    {
        const size_t count = size_t{2} << layout.rank;
        const float* sets[lanes];
        for (size_t lane = 0; lane < lanes; ++lane)
            sets[lane] = layout.by_coset + 2 * (offsets[lane] & -(count / 2));
        size_t row = 0;
        do {
            const floats a = quad(sets, row), b = quad(sets + 1, row), c = quad(sets + 2, row),
                         d = quad(sets + 3, row);
            const floats low_ac = hn::InterleaveLower(df, a, c),
                         low_bd = hn::InterleaveLower(df, b, d),
                         high_ac = hn::InterleaveUpper(df, a, c),
                         high_bd = hn::InterleaveUpper(df, b, d);
            d_rows[row++] = hn::InterleaveLower(df, low_ac, low_bd);
            d_rows[row++] = hn::InterleaveUpper(df, low_ac, low_bd);
            d_rows[row++] = hn::InterleaveLower(df, high_ac, high_bd);
            d_rows[row++] = hn::InterleaveUpper(df, high_ac, high_bd);
        } while (row < count);
    }

    HWY_INLINE floats operator[](size_t row) const { return d_rows[row]; }

private:
    //! Four rows of one lane, and in a wide vector those of the fourth lane after it too.
    static HWY_INLINE floats quad(const float* const* sets, size_t row)
    {
        const hn::FixedTag<float, 4> four;
#if HWY_MAX_BYTES == 32
        return hn::Combine(df, hn::LoadU(four, sets[4] + row), hn::LoadU(four, sets[0] + row));
#else
        return hn::LoadU(four, sets[0] + row);
#endif
    }

    floats d_rows[(2 << design::max_length) / transposing_lookup::fewest_cosets];
};

#endif

//! Calls kernel::run<lookup>(table, arguments...) with the fastest lookup for `candidate_rows`.
template <class kernel, class... Arguments>
auto with_rows(const candidates& table, const Arguments&... arguments)
{
#if HWY_TARGET != HWY_SCALAR && HWY_MAX_BYTES <= 32
    if (table.cosets >= transposing_lookup::fewest_cosets)
        return kernel::template run<transposing_lookup>(table, arguments...);
    return with_lookup<kernel, lanes>(table.cosets, table, arguments...);
#else
    return with_lookup<kernel>(table.cosets, table, arguments...);
#endif
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
