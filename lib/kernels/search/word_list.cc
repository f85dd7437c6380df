#include "kernels/search/word_list.h"

#include "kernels/simd.h"
#include "model/gf2.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search/word_list.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes/costs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::indexcoding::kernels::HWY_NAMESPACE
{

constexpr size_t most_words = 1 << design::max_length;

//! A tile of BPSK samples, as what each bit of a codeword costs.
class bit_costs
{
public:
    //! Of the cost of a word, when rounding may add at most this much to each bit's.
    static constexpr float relative_error = 2e-5f, absolute_error = 1e-4f;

    /*!
     * Only the bits of `used` are costed. With `strict`, a sample that single precision cannot
     * cost well enough spoils its codeword.
     */
    bit_costs(const word_list& list, const tile& in, float precision, uint16_t used, bool strict)
        : d_count(in.count), d_offsets(in.offsets)
    {
        const gr_complex zero = list.points[0], one = list.points[1], slope = 2.f * (zero - one);
        const floats bias = splat(std::norm(one) - std::norm(zero));
        float interleaved[tile::most_samples];
        auto sound = hn::FirstN(df, lanes);
        for (size_t i = 0; i < in.count * list.samples; i += lanes) {
            floats x, y;
            load_complex(in.symbols + i, x, y);
            const floats scale = cost_scale(precision, in.strengths, i, x, y).factor;
            floats extra = hn::Mul(
                hn::MulAdd(x, splat(slope.real()), hn::MulAdd(y, splat(slope.imag()), bias)),
                scale);
            if (strict) {
                const floats size = hn::Add(hn::Add(hn::Abs(x), hn::Abs(y)), splat(0.5f));
                const floats allowed =
                    hn::MulAdd(hn::Abs(extra), splat(relative_error), splat(absolute_error));
                const auto good = hn::Lt(hn::Mul(hn::Mul(size, scale), splat(1.5e-6f)),
                                         hn::Min(splat(1e20f), allowed));
                sound = hn::And(sound, good);
                extra = hn::IfThenElse(good, extra, splat(NAN));
            }
            hn::StoreU(extra, df, interleaved + i);
        }

        d_spoilable = hn::AllTrue(df, sound) ? 0 : list.samples;
        float* streams[design::max_length] = {};
        for (int bit = 0; bit < list.samples; ++bit) {
            if (used >> bit & 1)
                d_used[d_used_count++] = bit;
            if (used >> bit & 1 || d_spoilable)
                streams[list.samples - 1 - bit] = d_extra + bit * in.count;
        }
        kernels::deal_out(interleaved, list.samples, in.count, streams);
    }

    //! Moves to the codewords from `first` on. Gives NaN for those that are spoilt, and else 0.
    HWY_INLINE floats select(size_t first)
    {
        const ints offset = load_offsets(d_offsets + first);
        for (int k = 0; k < d_used_count; ++k) {
            const ints sign = hn::ShiftLeft<31>(hn::ShiftRightSame(offset, d_used[k]));
            const floats extra = hn::Xor(extra_for_one(d_used[k], first), hn::BitCast(df, sign));
            // The likelier value costs nothing, so that a sure bit does not drown the others.
            d_costs[k][0] = at_least(hn::Neg(extra), 0);
            d_costs[k][1] = at_least(extra, 0);
        }
        floats spoilt = hn::Zero(df);
        for (int bit = 0; bit < d_spoilable; ++bit)
            spoilt = hn::MulAdd(extra_for_one(bit, first), hn::Zero(df), spoilt);
        return spoilt;
    }

    HWY_INLINE floats operator()(uint16_t word) const
    {
        floats sum = d_costs[0][word >> d_used[0] & 1];
        for (int k = 1; k < d_used_count; ++k)
            sum = hn::Add(sum, d_costs[k][word >> d_used[k] & 1]);
        return sum;
    }

private:
    HWY_INLINE floats extra_for_one(int bit, size_t first) const
    {
        return hn::LoadU(df, d_extra + bit * d_count + first);
    }

    floats d_costs[design::max_length][2];
    float d_extra[tile::most_samples];
    const size_t d_count;
    const uint16_t* const d_offsets;
    int d_used[design::max_length];
    int d_used_count = 0;
    int d_spoilable;
};

template <bool exact, class Cost>
HWY_INLINE void
cost_groups(const word_list& list, size_t groups, floats* costs, floats* scratch, const Cost& cost)
{
    const size_t size = list.group_size;
    const uint16_t* words = list.words.data();
    for (size_t g = 0; g < groups; ++g, words += size)
        costs[g] =
            combined_cost<exact>(size, scratch, [&](size_t k) HWY_ATTR { return cost(words[k]); });
}

//! Makes entry g the cost of group g ^ offset, in each lane.
HWY_INLINE void take_offset_off(const word_list& list, ints offset, floats* costs)
{
    for (size_t step = 1; step < list.groups; step *= 2) {
        const size_t place = step >> list.wanted ? step * list.group_size : step;
        const auto swap = hn::RebindMask(df, hn::TestBit(offset, hn::Set(di, place)));
        if (hn::AllFalse(df, swap))
            continue;
        for (size_t g = 0; g < list.groups; g = (g + step + 1) & ~step) {
            const floats here = costs[g], there = costs[g + step];
            costs[g] = hn::IfThenElse(swap, there, here);
            costs[g + step] = hn::IfThenElse(swap, here, there);
        }
    }
}

template <bool exact>
HWY_INLINE void fold_in(const word_list& list, const float* const* llrs, size_t at, floats* costs)
{
    for (const auto [message, step, kept, in_pairs] : list.folds) {
        const floats llr = hn::LoadU(df, llrs[message] + at), sure = splat(1e30f);
        const floats if_zero = hn::Min(at_least(llr, 0), sure);
        const floats if_one = hn::Min(at_least(hn::Neg(llr), 0), sure);
        for (size_t k = 0; k < kept; ++k) {
            const size_t g = list.needed[k], other = g ^ step;
            if (in_pairs && other < g)
                continue;
            const floats here = costs[g], there = costs[other];
            costs[g] = either<exact>(hn::Add(here, if_zero), hn::Add(there, if_one));
            if (in_pairs)
                costs[other] = either<exact>(hn::Add(there, if_zero), hn::Add(here, if_one));
        }
    }
}

//! `cost_lanes(first, costs, scratch)` costs the groups, and bounds the rounding of that.
template <bool exact, class CostLanes>
HWY_INLINE bool
write_llrs(const word_list& list, const tile& in, float* const* llrs, const CostLanes& cost_lanes)
{
    floats costs[most_words], scratch[most_words / 2];
    auto all_trusted = hn::FirstN(df, lanes);
    for (size_t i = 0; i < in.count; i += lanes) {
        rounding bound = cost_lanes(i, costs, scratch);
        if (in.known_llrs) {
            fold_in<exact>(list, in.known_llrs, i, costs);
            bound.relative += 1.2e-7f * list.folds.size();
            bound.absolute = hn::Add(bound.absolute, splat(1e-5f * list.folds.size()));
        }
        store_llrs<exact>(costs, list.wanted, hn::Zero(di), bound, scratch, llrs, i, all_trusted);
    }
    return hn::AllTrue(df, all_trusted);
}

template <bool exact>
bool llrs_of_bits(const word_list& list, const tile& in, float precision, float* const* llrs)
{
    const size_t groups = in.known_llrs ? list.groups : size_t{1} << list.wanted;
    bit_costs bits(list, in, precision, in.known_llrs ? 0xffff : list.varying_bits, true);
    const floats error = splat(bit_costs::absolute_error * list.samples);
    return write_llrs<exact>(list, in, llrs,
                             [&](size_t i, floats* costs, floats* scratch) HWY_ATTR {
                                 const floats spoilt = bits.select(i);
                                 cost_groups<exact>(list, groups, costs, scratch, bits);
                                 return rounding{bit_costs::relative_error, hn::Add(error, spoilt)};
                             });
}

template <bool exact>
bool llrs_of_points(const word_list& list, const tile& in, float precision, float* const* llrs)
{
    const gr_complex* const points = list.points.data();
    return write_llrs<exact>(
        list, in, llrs, [&](size_t i, floats* costs, floats* scratch) HWY_ATTR {
            floats x, y;
            load_complex(in.symbols + i, x, y);
            const cost_scale scale(precision, in.strengths, i, x, y);
            cost_groups<exact>(list, list.groups, costs, scratch, [&](uint16_t word) HWY_ATTR {
                const floats dx = hn::Sub(x, splat(points[word].real()));
                const floats dy = hn::Sub(y, splat(points[word].imag()));
                return hn::Mul(hn::MulAdd(dx, dx, hn::Mul(dy, dy)), scale.factor);
            });
            take_offset_off(list, load_offsets(in.offsets + i), costs);
            return rounding{4e-7f, scale.error};
        });
}

bool list_llrs(
    const word_list& list, const tile& in, float precision, bool exact, float* const* llrs)
{
    if (list.samples > 1)
        return (exact ? llrs_of_bits<true> : llrs_of_bits<false>)(list, in, precision, llrs);
    return (exact ? llrs_of_points<true> : llrs_of_points<false>)(list, in, precision, llrs);
}

void list_nearest(const word_list& list, const tile& in, uint8_t* const* out)
{
    const size_t classes = size_t{1} << list.wanted;
    bit_costs bits(list, in, 1, list.varying_bits, false);
    floats costs[most_words];
    for (size_t i = 0; i < in.count; i += lanes) {
        bits.select(i);
        cost_groups<false>(list, classes, costs, nullptr, bits);
        floats least = costs[0];
        ints winner = hn::Zero(di);
        for (size_t c = 1; c < classes; ++c) {
            const auto better = hn::RebindMask(di, hn::Lt(costs[c], least));
            winner = hn::IfThenElse(better, hn::Set(di, c), winner);
            least = hn::Min(least, costs[c]);
        }
        store_bits(winner, list.wanted, out, i);
    }
}

} // namespace gr::indexcoding::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::indexcoding::kernels
{

word_list::word_list(modulation kind,
                     const std::vector<gr_complex>& points,
                     const receiver_view& view)
    : wanted(view.wanted), samples(kind == modulation::bpsk ? view.bits() : 1),
      groups(size_t{1} << (view.bits() - view.rank + wanted)),
      group_size(size_t{1} << (view.rank - wanted)), words(view.positions.size()), points(points),
      varying_bits(0)
{
    const auto group = [&](size_t position) -> uint16_t {
        return position >> view.rank << wanted | (position & ((1 << wanted) - 1));
    };
    for (size_t word = 0; word < words.size(); ++word) {
        const size_t position = view.positions[word];
        words[group(position) * group_size + (position >> wanted) % group_size] = word;
    }
    for (const uint16_t member : view.members)
        varying_bits |= member;

    // Only coset 0 is read in the end. Working back from there, each new step doubles the need.
    subspace reached;
    std::vector<uint16_t> basis;
    for (int j = 0; j < wanted; ++j)
        reached.add(basis.emplace_back(1 << j));
    for (size_t message = view.known_positions.size(); message--;) {
        const uint16_t step = group(view.known_positions[message]);
        if (!step)
            continue;
        const bool widens = reached.add(step);
        folds.insert(folds.begin(), {message, step, size_t{1} << basis.size(), !widens});
        if (widens)
            basis.push_back(step);
    }
    needed = span(basis);
}

HWY_EXPORT(list_nearest);
HWY_EXPORT(list_llrs);

void word_list::nearest(const tile& in, uint8_t* const* bits) const
{
    HWY_DYNAMIC_DISPATCH(list_nearest)(*this, in, bits);
}

bool word_list::llrs(const tile& in, float noise_variance, bool exact, float* const* out) const
{
    return HWY_DYNAMIC_DISPATCH(list_llrs)(*this, in, 1 / noise_variance, exact, out);
}

} // namespace gr::indexcoding::kernels
#endif
