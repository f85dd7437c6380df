#include "kernels/design_demap.h"

#include "kernels/lanes/sums.h"
#include "kernels/lanes/tile.h"
#include "kernels/readings.h"

#include <algorithm>
#include <array>
#include <deque>
#include <functional>
#include <optional>

namespace gr::indexcoding::kernels
{
namespace
{

//! Codewords whose samples stay in cache while each symbol takes its turn.
constexpr size_t batch = tile::most_samples;

//! A batch of samples, dealt out to each part of a split code that is read.
class samples_by_part
{
public:
    samples_by_part(size_t parts, const std::vector<reading>& readings) : d_starts(parts)
    {
        for (const reading& reading : readings)
            if (!d_starts[reading.part])
                d_starts[reading.part] = d_rows.emplace_back().samples;
    }

    void fill(const gr_complex* samples, size_t count)
    {
        deal_out(samples, d_starts.size(), count, d_starts.data());
    }

    const gr_complex* operator[](size_t part) const { return d_starts[part]; }

private:
    struct row {
        //! The spare room keeps the rows out of each other's cache sets.
        alignas(64) gr_complex samples[batch + 8];
    };

    std::deque<row> d_rows;
    std::vector<gr_complex*> d_starts;
};

template <class T>
const T* const* selected(const T* const* streams,
                         const std::vector<size_t>& places,
                         size_t first,
                         std::vector<const T*>& room)
{
    for (size_t k = 0; streams && k < places.size(); ++k)
        room[k] = streams[places[k]] + first;
    return streams ? room.data() : nullptr;
}

} // namespace

struct design_demap::state {
    const size_t symbols;
    const bool split;
    std::vector<reading> readings;
    std::optional<samples_by_part> dealt_symbols, dealt_gains;
    std::vector<const uint8_t*> known_bits;
    std::vector<const float*> known_llrs;
    //! For `likeliest`: a batch of LLRs for each wanted message.
    std::vector<std::array<float, batch>> llrs;
    std::vector<float*> llr_streams;

    state(const design& design, const receiver_spec& receiver)
        : symbols(design.symbols_per_codeword()), split(design.is_split()),
          readings(readings_of(design, receiver)), known_bits(receiver.knows.size()),
          known_llrs(receiver.knows.size()), llrs(receiver.wants.size())
    {
        for (auto& stream : llrs)
            llr_streams.push_back(stream.data());
    }

    //! The batch of codewords from `first` on, as one reading sees it.
    observations seen_by(const reading& reading, const observations& in, size_t first)
    {
        const size_t count = std::min(batch, in.count - first);
        const auto own = [&](const gr_complex* all, auto& dealt) -> const gr_complex* {
            if (!split)
                return all + first * symbols;
            if (!dealt)
                dealt.emplace(symbols, readings);
            if (&reading == readings.data())
                dealt->fill(all + first * symbols, count);
            return (*dealt)[reading.part];
        };
        return {count,
                own(in.symbols, dealt_symbols),
                selected(in.known, reading.known, first, known_bits),
                in.offsets && !split ? in.offsets + first : nullptr,
                in.gains ? own(in.gains, dealt_gains) : nullptr,
                selected(in.known_llrs, reading.known, first, known_llrs)};
    }

    //! Writes the batch of codewords from `first` on to each stream of `out`, from `place` on.
    template <class T, class Demap, class Add>
    void read_batch(const observations& in,
                    size_t first,
                    T* const* out,
                    size_t place,
                    const Demap& demap_with,
                    const Add& add)
    {
        alignas(64) T spare[design::max_length][batch];
        for (reading& reading : readings) {
            const observations seen = seen_by(reading, in, first);
            std::array<T*, design::max_length> terms;
            for (size_t t = 0; t < reading.terms.size(); ++t) {
                const auto& begins = reading.terms[t].begins;
                terms[t] = begins.empty() ? spare[t] : out[begins.front()] + place;
            }
            demap_with(reading.kernel, seen, terms.data());
            for (size_t t = 0; t < reading.terms.size(); ++t) {
                const auto& [begins, joins] = reading.terms[t];
                for (size_t k = 1; k < begins.size(); ++k)
                    std::copy_n(terms[t], seen.count, out[begins[k]] + place);
                for (const size_t j : joins)
                    add(terms[t], seen.count, out[j] + place);
            }
        }
    }

    template <class Add>
    void read_llrs(const observations& in,
                   size_t first,
                   float* const* out,
                   size_t place,
                   float noise_variance,
                   decltype(&demap::exact_llr) rule,
                   const Add& add)
    {
        const auto demap_with = [&](demap& kernel, const observations& seen, float* const* terms) {
            (kernel.*rule)(seen, noise_variance, terms);
        };
        read_batch(in, first, out, place, demap_with, add);
    }
};

design_demap::design_demap(const design& design, const receiver_spec& receiver)
    : d_state(std::make_unique<state>(design, receiver))
{
}

design_demap::design_demap(design_demap&&) noexcept = default;
design_demap& design_demap::operator=(design_demap&&) noexcept = default;
design_demap::~design_demap() = default;

void design_demap::nearest(const observations& in, uint8_t* const* bits)
{
    for (size_t first = 0; first < in.count; first += batch)
        d_state->read_batch(in, first, bits, first, std::mem_fn(&demap::nearest), add_bits);
}

void design_demap::likeliest(const observations& in, float noise_variance, uint8_t* const* bits)
{
    const auto& llrs = d_state->llr_streams;
    for (size_t first = 0; first < in.count; first += batch) {
        // The max-log sum has the exact one's sign, and keeps it however many terms there are.
        d_state->read_llrs(in, first, llrs.data(), 0, noise_variance, &demap::exact_llr,
                           add_max_log_llrs);
        for (size_t j = 0; j < llrs.size(); ++j)
            std::transform(llrs[j], llrs[j] + std::min(batch, in.count - first), bits[j] + first,
                           [](float llr) { return llr > 0; });
    }
}

void design_demap::exact_llr(const observations& in, float noise_variance, float* const* llrs)
{
    for (size_t first = 0; first < in.count; first += batch)
        d_state->read_llrs(in, first, llrs, first, noise_variance, &demap::exact_llr,
                           add_exact_llrs);
}

void design_demap::max_log_llr(const observations& in, float noise_variance, float* const* llrs)
{
    for (size_t first = 0; first < in.count; first += batch)
        d_state->read_llrs(in, first, llrs, first, noise_variance, &demap::max_log_llr,
                           add_max_log_llrs);
}

} // namespace gr::indexcoding::kernels
