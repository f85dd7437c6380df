#include "kernels/demap.h"

#include "kernels/plain_demap.h"
#include "kernels/search/search.h"
#include "kernels/search/slicer.h"
#include "kernels/search/word_list.h"
#include "kernels/simd.h"
#include "kernels/xor_rows.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::indexcoding::kernels
{
namespace
{

constexpr size_t tile_size = tile::most_samples;

//! A split code has a demapper for each symbol, and those of one thread share these buffers.
struct workspace {
    alignas(64) uint16_t offsets[tile_size];
    alignas(64) gr_complex gathered_symbols[tile_size];
    alignas(64) gr_complex gathered_gains[tile_size];
    alignas(64) gr_complex equalised[tile_size];
    alignas(64) float strengths[tile_size];

    int32_t ruled_out[tile_size];
    uint16_t retried[tile_size];
    gr_complex retried_symbols[tile_size + 2 * max_lanes];
    int32_t retried_classes[tile_size + 2 * max_lanes];
    uint16_t coset_places[(1 << design::max_length) + 1];

    static workspace& of_this_thread()
    {
        thread_local const auto own = std::make_unique<workspace>();
        return *own;
    }
};

} // namespace

struct demap::state {
    receiver_view view;
    plain_demap plain;
    word_list list;
    //! Neither serves several samples to a codeword.
    std::optional<candidates> table;
    std::optional<slicer> grid;

    std::vector<const float*> known_llrs;
    std::vector<std::array<float, max_lanes>> last_known_llrs;

    state(modulation kind, const std::vector<gr_complex>& points, const receiver_view& view)
        : view(view), plain(kind, points, view), list(kind, points, view),
          known_llrs(view.known_rows.size()), last_known_llrs(view.known_rows.size())
    {
        if (list.samples > 1)
            return;
        table.emplace(points, view);
        // From here on a search costs so much more than slicing that it pays to slice first.
        const int rank_worth_slicing = view.bits() < 7 ? 6 : 5;
        if (view.rank == view.bits() || view.rank >= rank_worth_slicing)
            grid = slicer::fit(kind, points, view);
    }

    //! Less than a vector is padded, so that no result depends on how the stream was cut.
    tile prepare(const observations& in, size_t first, size_t count)
    {
        workspace& room = workspace::of_this_thread();
        uint16_t* const offsets = room.offsets;
        if (in.known)
            xor_rows(table ? view.known_positions : view.known_rows, in.known, first, count,
                     offsets);
        else
            std::fill_n(offsets, count, 0);
        for (size_t i = 0; in.offsets && i < count; ++i) {
            const uint16_t word = in.offsets[first + i] & (view.positions.size() - 1);
            offsets[i] ^= table ? view.positions[word] : word;
        }

        const size_t padded = std::max(count, max_lanes), samples = list.samples;
        const auto in_a_row = [&](const gr_complex* from, gr_complex* spare) -> const gr_complex* {
            from += first * samples * in.stride;
            if (count == padded && in.stride == 1)
                return from;
            gather(from, in.stride, count * samples, spare);
            std::fill(spare + count * samples, spare + padded * samples, 1);
            return spare;
        };
        tile ready{padded, in_a_row(in.symbols, room.gathered_symbols), offsets, nullptr};
        if (in.gains) {
            equalise(ready.symbols, in_a_row(in.gains, room.gathered_gains), padded * samples,
                     room.equalised, room.strengths);
            ready.symbols = room.equalised;
            ready.strengths = room.strengths;
        }
        for (size_t m = 0; in.known_llrs && m < known_llrs.size(); ++m) {
            known_llrs[m] = in.known_llrs[m] + first;
            if (count < padded) {
                std::copy_n(known_llrs[m], count, last_known_llrs[m].data());
                known_llrs[m] = last_known_llrs[m].data();
            }
            ready.known_llrs = known_llrs.data();
        }
        return ready;
    }

    template <class T, class Kernel>
    void for_each_tile(const observations& in, T* const* streams, const Kernel& kernel)
    {
        std::array<T*, design::max_length> outputs;
        T spare[design::max_length][max_lanes];
        for (size_t first = 0, count; first < in.count; first += count) {
            const size_t left = std::min(in.count - first, tile_size / list.samples);
            const bool whole = left >= max_lanes;
            count = whole ? left - left % max_lanes : left;
            for (int j = 0; j < view.wanted; ++j)
                outputs[j] = whole ? streams[j] + first : spare[j];
            kernel(prepare(in, first, count), outputs.data());
            for (int j = 0; !whole && j < view.wanted; ++j)
                std::copy_n(spare[j], count, streams[j] + first);
        }
    }

    //! The nearest point of all is the answer, unless the side information rules it out.
    void slice_then_search(const tile in, uint8_t* const* bits)
    {
        workspace& room = workspace::of_this_thread();
        const int32_t* const ruled_out = room.ruled_out;
        const size_t count = grid->nearest(in, bits, room.ruled_out);
        if (!count)
            return;
        const int rank = view.rank;
        uint16_t* const places = room.coset_places;
        std::fill_n(places, table->cosets + 1, 0);
        for (size_t k = 0; k < count; ++k)
            ++places[in.offsets[ruled_out[k]] >> rank];
        std::partial_sum(places, places + table->cosets + 1, places);
        for (size_t k = 0; k < count; ++k) {
            const size_t at = ruled_out[k], place = --places[in.offsets[at] >> rank];
            room.retried[place] = at;
            room.retried_symbols[place] = in.symbols[at];
        }
        // A search overruns into the places of the next coset, so they go in rising order.
        for (size_t coset = 0; coset < table->cosets; ++coset)
            if (const size_t start = places[coset], size = places[coset + 1] - start; size)
                search_coset(*table, coset, room.retried_symbols + start, size,
                             room.retried_classes + start);
        for (int j = 0; j < view.wanted; ++j) {
            uint8_t* const stream = bits[j];
            for (size_t k = 0; k < count; ++k)
                stream[room.retried[k]] =
                    (room.retried_classes[k] ^ in.offsets[room.retried[k]]) >> j & 1;
        }
    }

    void llrs(const observations& in, float noise_variance, bool exact, float* const* out)
    {
        bool complete = true;
        for_each_tile(in, out, [&](const tile& ready, float* const* outputs) {
            complete &= table && !ready.known_llrs
                            ? search_llrs(*table, ready, noise_variance, exact, outputs)
                            : list.llrs(ready, noise_variance, exact, outputs);
        });
        for (size_t i = 0; !complete && i < in.count; ++i) {
            const auto missing = [i](const float* stream) { return std::isnan(stream[i]); };
            if (std::any_of(out, out + view.wanted, missing))
                plain.llrs(in, i, noise_variance, exact, out);
        }
    }
};

demap::demap(const design& design, const receiver_spec& receiver)
    : demap(design.modulation(), design.points(), receiver_view(design, receiver))
{
}

demap::demap(modulation kind, const std::vector<gr_complex>& points, const receiver_view& view)
    : d_state(std::make_unique<state>(kind, points, view))
{
}

demap::demap(demap&&) noexcept = default;
demap& demap::operator=(demap&&) noexcept = default;
demap::~demap() = default;

void demap::nearest(const observations& in, uint8_t* const* bits)
{
    d_state->for_each_tile(in, bits, [this](const tile& ready, uint8_t* const* outputs) {
        if (d_state->grid)
            d_state->slice_then_search(ready, outputs);
        else if (d_state->table)
            search_nearest(*d_state->table, ready, outputs);
        else
            d_state->list.nearest(ready, outputs);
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
