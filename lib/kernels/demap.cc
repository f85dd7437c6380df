#include "kernels/demap.h"

#include "kernels/plain_demap.h"
#include "kernels/search.h"
#include "kernels/simd.h"
#include "kernels/slicer.h"
#include "kernels/xor_rows.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::indexcoding::kernels
{

struct demap::state {
    // Small enough for a tile's buffers to stay in the first-level cache.
    static constexpr size_t tile_size = 1024;
    // From here on, a search costs so much more than slicing that it pays to slice first.
    static constexpr int rank_worth_slicing = 6;

    receiver_view view;
    plain_demap plain;
    std::optional<candidates> table;
    std::optional<slicer> grid;

    alignas(64) uint16_t offsets[tile_size] = {};
    alignas(64) gr_complex equalised[tile_size];
    alignas(64) float strengths[tile_size];
    int32_t ruled_out[tile_size];
    alignas(64) gr_complex retried_symbols[tile_size];
    alignas(64) uint16_t retried_offsets[tile_size] = {};
    alignas(64) uint8_t retried_bits[design::max_length][tile_size];
    gr_complex last_symbols[max_lanes];
    gr_complex last_gains[max_lanes];

    state(const design& design, const receiver_spec& receiver)
        : view(design, receiver), plain(design, view)
    {
        if (design.modulation() == modulation::bpsk)
            return;
        table.emplace(design, view);
        if (view.rank == design.length() || view.rank >= rank_worth_slicing)
            grid = slicer::fit(design, view);
    }

    //! Less than a vector is padded, so that no result depends on how the stream was cut.
    tile prepare(const observations& in, size_t first, size_t count)
    {
        if (in.known)
            xor_rows(view.known_positions, in.known, first, count, offsets);
        else
            std::fill_n(offsets, count, 0);
        for (size_t i = 0; in.offsets && i < count; ++i)
            offsets[i] ^= view.positions[in.offsets[first + i] & (view.positions.size() - 1)];

        const auto padded = [&](const gr_complex* samples, gr_complex* spare) -> const gr_complex* {
            if (count >= max_lanes)
                return samples + first;
            std::fill(std::copy_n(samples + first, count, spare), spare + max_lanes, 1);
            return spare;
        };
        tile ready{std::max(count, max_lanes), padded(in.symbols, last_symbols), offsets, nullptr};
        if (in.gains) {
            equalise(ready.symbols, padded(in.gains, last_gains), ready.count, equalised,
                     strengths);
            ready.symbols = equalised;
            ready.strengths = strengths;
        }
        return ready;
    }

    template <class T, class Kernel>
    void for_each_tile(const observations& in, T* const* streams, const Kernel& kernel)
    {
        std::array<T*, design::max_length> outputs;
        T spare[design::max_length][max_lanes];
        for (size_t first = 0, count; first < in.count; first += count) {
            const size_t left = in.count - first;
            const bool whole = left >= max_lanes;
            count = whole ? std::min(tile_size, left - left % max_lanes) : left;
            for (int j = 0; j < view.wanted; ++j)
                outputs[j] = whole ? streams[j] + first : spare[j];
            kernel(prepare(in, first, count), outputs.data());
            for (int j = 0; !whole && j < view.wanted; ++j)
                std::copy_n(spare[j], count, streams[j] + first);
        }
    }

    //! The nearest point of all is the answer, unless the side information rules it out.
    void slice_then_search(const tile& in, uint8_t* const* bits)
    {
        const size_t count = grid->nearest(in, bits, ruled_out);
        for (size_t k = 0; k < count; ++k) {
            retried_symbols[k] = in.symbols[ruled_out[k]];
            retried_offsets[k] = in.offsets[ruled_out[k]];
        }
        std::array<uint8_t*, design::max_length> retried;
        std::copy_n(retried_bits, view.wanted, retried.begin());
        const size_t padded = (count + max_lanes - 1) / max_lanes * max_lanes;
        search_nearest(*table, {padded, retried_symbols, retried_offsets, nullptr}, retried.data());
        for (int j = 0; j < view.wanted; ++j)
            for (size_t k = 0; k < count; ++k)
                bits[j][ruled_out[k]] = retried[j][k];
    }

    void llrs(const observations& in, float noise_variance, bool exact, float* const* out)
    {
        const bool vectorised = table && !in.known_llrs;
        if (vectorised) {
            bool complete = true;
            for_each_tile(in, out, [&](const tile& ready, float* const* outputs) {
                complete &= search_llrs(*table, ready, noise_variance, exact, outputs);
            });
            if (complete)
                return;
        }
        for (size_t i = 0; i < in.count; ++i) {
            const auto missing = [i](const float* stream) { return std::isnan(stream[i]); };
            if (!vectorised || std::any_of(out, out + view.wanted, missing))
                plain.llrs(in, i, noise_variance, exact, out);
        }
    }
};

demap::demap(const design& design, const receiver_spec& receiver)
    : d_state(std::make_unique<state>(design, receiver))
{
}

demap::~demap() = default;

void demap::nearest(const observations& in, uint8_t* const* bits)
{
    if (!d_state->table) {
        for (size_t i = 0; i < in.count; ++i)
            d_state->plain.nearest(in, i, bits);
        return;
    }
    d_state->for_each_tile(in, bits, [this](const tile& ready, uint8_t* const* outputs) {
        if (d_state->grid)
            d_state->slice_then_search(ready, outputs);
        else
            search_nearest(*d_state->table, ready, outputs);
    });
}

void demap::exact_llr(const observations& in, float noise_variance, float* const* llrs)
{
    d_state->llrs(in, noise_variance, true, llrs);
}

void demap::max_log_llr(const observations& in, float noise_variance, float* const* llrs)
{
    d_state->llrs(in, noise_variance, false, llrs);
}

} // namespace gr::indexcoding::kernels
