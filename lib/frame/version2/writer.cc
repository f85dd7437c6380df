#include "frame/version2/format.h"

#include "fec/in_turn/in_turn_decoder.h"
#include "fec/ldpc.h"
#include "frame/version2/header.h"
#include "frame/version2/placement.h"

namespace gr::indexcoding::link::version2
{
namespace
{

//! Blocks grow by steps in which rate 1/5 is a whole byte.
constexpr uint32_t codeword_step = 40;
//! Nearly the longest code of rate 1/2, and whole bytes at all the usual rates.
constexpr uint32_t most_codewords = 16800;
//! Shorter codes are much weaker, and would save little beside a header of 2000 symbols or more.
constexpr uint32_t least_codewords = 960;
//! Seven long blocks leave about 6% to overhead, and last a quarter of a second at 500 ksymbol/s.
constexpr uint32_t long_payload = 7 * most_codewords;

std::vector<double> checked_rates(std::vector<double> rates, size_t messages)
{
    if (rates.size() <= 1)
        rates.resize(messages, rates.empty() ? 0.5 : double{rates[0]});
    if (rates.size() != messages)
        throw std::invalid_argument("give one code rate, or one for each of the " +
                                    std::to_string(messages) + " messages, not " +
                                    std::to_string(rates.size()));
    for (const double rate : rates)
        if (!(rate >= 0.2 && rate <= 0.9))
            throw std::invalid_argument("a code rate must be from 1/5 to 9/10");
    return rates;
}

class writer : public frame_writer
{
public:
    writer(const design& design, const link_coding& coding)
        : d_design(design), d_parts(design.parts().size()), d_fingerprint(fingerprint_of(design)),
          d_rates(checked_rates(coding.rates, design.messages())),
          d_payload(std::min<size_t>(coding.payload_symbols ? coding.payload_symbols : long_payload,
                                     most_payload_symbols))
    {
        const double lowest = *std::min_element(d_rates.begin(), d_rates.end());
        while (d_code->capacity(d_shortest, lowest) <= check_bytes)
            d_shortest += codeword_step;
        if (d_shortest * d_parts > most_payload_symbols)
            throw std::invalid_argument(
                "a frame has no room for this code: use a higher rate, or more bits in a symbol");
        size_t longest = std::min<size_t>(most_codewords, d_payload / d_parts);
        for (const double rate : d_rates)
            longest =
                std::min<size_t>(longest, ldpc_code::best_information_bits(rate) / rate + 1e-6);
        d_longest = std::max<size_t>(d_shortest, longest - longest % codeword_step);
        d_shortest = std::clamp(least_codewords, d_shortest, d_longest);
        // Throws now if the rates do not fit a header.
        symbols({version2::version, {}, 0, 0, 1, shape_of(d_longest), {}});
    }

    int version() const override { return version2::version; }

    block_shape shape_for(const std::vector<uint64_t>& lengths) const override
    {
        uint32_t codewords = d_shortest;
        for (size_t m = 0; m < std::min(lengths.size(), d_rates.size()); ++m)
            while (codewords < d_longest && size_of(codewords, d_rates[m]) < lengths[m])
                codewords += codeword_step;
        return shape_of(codewords);
    }

    uint32_t most_blocks(const block_shape& shape) const override
    {
        return std::clamp<size_t>(d_payload / (shape.codewords * d_parts), 1,
                                  version2::most_blocks);
    }

    size_t most_notice_bytes() const override { return version2::most_notice_bytes; }
    size_t silence() const override { return 192; }

    size_t symbols(const frame_header& header) const override
    {
        return layout_of(packed(header), *d_code).symbols();
    }

    void write(frame_header header, block_store& store, std::vector<gr_complex>& symbols) override
    {
        header.version = version();
        header.kind = store.kind();
        const sync::frame_layout layout = layout_of(packed(header), *d_code);
        const size_t codewords = header.shape.codewords;
        const std::vector<uint32_t> places = interleaver(codewords);
        d_symbols.assign(layout.payload_symbols(), d_design.parts()[0].points[0]);
        for (uint32_t index = 0; index < header.blocks; ++index) {
            const uint64_t key = key_of(header, index);
            std::vector<uint16_t> words = whitening_of(d_design, key, codewords);
            add_index_code(d_design, *d_code, read_checked(store, header, index, key), codewords,
                           words.data());
            gr_complex* const block = &d_symbols[index * words.size()];
            for (size_t part = 0; part < d_parts; ++part) {
                const gr_complex* const points = d_design.parts()[part].points.data();
                for (size_t i = 0; i < codewords; ++i)
                    block[places[i] * d_parts + part] = points[words[part * codewords + i]];
            }
        }
        symbols.resize(symbols.size() + layout.symbols());
        layout.assemble(d_symbols.data(), &symbols[symbols.size() - layout.symbols()]);
    }

private:
    uint32_t size_of(uint32_t codewords, double rate) const
    {
        return d_code->capacity(codewords, rate) - check_bytes;
    }

    block_shape shape_of(uint32_t codewords) const
    {
        block_shape shape{codewords, {}};
        for (const double rate : d_rates)
            shape.sizes.push_back(size_of(codewords, rate));
        return shape;
    }

    bytes packed(const frame_header& header) const
    {
        const uint32_t codewords = header.shape.codewords;
        if (codewords < d_shortest || codewords > d_longest || codewords % codeword_step ||
            !(header.shape == shape_of(codewords)) || !header.blocks ||
            header.blocks > most_blocks(header.shape) || header.notice.size() > most_notice_bytes())
            throw std::invalid_argument("the blocks or the notice do not fit a frame");
        return pack(header, d_fingerprint, d_parts);
    }

    design d_design;
    const size_t d_parts;
    const uint32_t d_fingerprint;
    const std::vector<double> d_rates;
    const size_t d_payload;
    const std::unique_ptr<block_code> d_code = make_code(fec_kind::ldpc);
    uint32_t d_shortest = codeword_step, d_longest = 0;
    std::vector<gr_complex> d_symbols;
};

} // namespace

std::unique_ptr<frame_writer> make_writer(const design& design, const link_coding& coding)
{
    return std::make_unique<writer>(design, coding);
}

} // namespace gr::indexcoding::link::version2
