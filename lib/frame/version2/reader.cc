#include "frame/version2/format.h"

#include "fec/in_turn/in_turn_decoder.h"
#include "frame/version2/header.h"
#include "frame/version2/placement.h"

#include <cmath>

namespace gr::indexcoding::link::version2
{
namespace
{

using stretches = std::vector<sync::noise_stretch>;

stretches noise_within(const stretches& all, size_t first, size_t count)
{
    stretches within;
    for (const sync::noise_stretch& stretch : all) {
        const size_t from = std::max(stretch.first, first);
        const size_t to = std::min(stretch.first + stretch.count, first + count);
        if (from < to)
            within.push_back({from, to - from, stretch.noise_variance});
    }
    return within;
}

//! The mean, if the variances lie within 1 dB, where weighing them gains next to nothing.
std::optional<float> steady_variance(const stretches& noise)
{
    float least = INFINITY, most = 0, total = 0, count = 0;
    for (const sync::noise_stretch& stretch : noise) {
        least = std::min(least, stretch.noise_variance);
        most = std::max(most, stretch.noise_variance);
        total += stretch.noise_variance * stretch.count;
        count += stretch.count;
    }
    return most < 1.26f * least ? std::optional(total / count) : std::nullopt;
}

class reader : public frame_reader
{
public:
    reader(const design& design, const receiver_spec& receiver)
        : d_design(design), d_parts(design.parts().size()), d_fingerprint(fingerprint_of(design)),
          d_decoder(design, receiver.wants)
    {
    }

    frame_status open(const bytes& packed, frame_header& header) override
    {
        return unpack({packed.begin() + 1, packed.end()}, d_fingerprint, d_design.messages(),
                      d_parts, header);
    }

    uint64_t key(const frame_header& header, uint32_t index) const override
    {
        return key_of(header, index);
    }

    bool must_guess_mirroring() const override { return false; }

    void begin(const frame_header& header, const std::vector<checked_block>& known) override
    {
        const uint32_t codewords = header.shape.codewords;
        if (d_places.size() != codewords)
            d_places = interleaver(codewords);
        std::vector<uint32_t> sizes = header.shape.sizes;
        for (uint32_t& size : sizes)
            size += check_bytes;
        d_blocks.clear();
        for (uint32_t index = 0; index < header.blocks; ++index)
            d_blocks.push_back(
                d_decoder.begin(codewords, sizes, known[index],
                                whitening_of(d_design, key(header, index), codewords)));
    }

    const sync::payload_knowledge& knowledge() override
    {
        const size_t used = d_blocks.size() * block_symbols();
        const size_t total = sync::cells_for(used) * sync::cell_data;
        d_knowledge.runs.clear();
        d_knowledge.offsets.assign(total, 0);
        d_beliefs.clear();
        for (size_t index = 0; index < d_blocks.size(); ++index) {
            const block_progress& block = d_blocks[index];
            uint16_t* const offsets = &d_knowledge.offsets[index * block_symbols()];
            for_each_symbol(d_places, d_parts,
                            [&](size_t i, size_t sent) { offsets[sent] = block.offsets[i]; });
            d_knowledge.runs.push_back(run_of(block));
        }
        if (used < total)
            d_knowledge.runs.push_back({total - used, {{d_design.parts()[0].points, {}}}, {}});
        return d_knowledge;
    }

    std::vector<bytes>
    decode(uint32_t index, const sync::frame_equaliser& equaliser, bool hurry) override
    {
        const size_t first = index * block_symbols();
        in_code_order(&equaliser.payload()[first], d_symbols);
        using effort = in_turn_decoder::effort;
        const effort how = hurry ? effort::in_turn : effort::full;
        const auto noise = noise_within(equaliser.noise(), first, block_symbols());
        if (const auto variance = steady_variance(noise)) {
            d_decoder.decode(d_blocks[index], d_symbols.data(), 1 / *variance, how);
        } else {
            d_sent_snrs.clear();
            for (const sync::noise_stretch& stretch : noise)
                d_sent_snrs.insert(d_sent_snrs.end(), stretch.count, 1 / stretch.noise_variance);
            in_code_order(d_sent_snrs.data(), d_snrs);
            d_decoder.decode(d_blocks[index], d_symbols.data(), d_snrs.data(), how);
        }
        return d_blocks[index].wanted;
    }

private:
    template <class T>
    void in_code_order(const T* as_sent, std::vector<T>& ordered) const
    {
        ordered.resize(block_symbols());
        T* const out = ordered.data();
        for_each_symbol(d_places, d_parts, [=](size_t i, size_t sent) { out[i] = as_sent[sent]; });
    }

    size_t block_symbols() const { return d_places.size() * d_parts; }

    sync::known_run run_of(const block_progress& block)
    {
        sync::known_run run{block_symbols(), {}, {}};
        for (size_t part = 0; part < d_parts; ++part) {
            run.sets.push_back({d_design.parts()[part].points, block.left.freedom(part)});
            const uint16_t* const offsets = &block.offsets[part * block.length];
            for (const belief& held : block.beliefs[part]) {
                std::vector<float>& llrs = d_beliefs.emplace_back(block.length);
                for (size_t i = 0; i < block.length; ++i)
                    llrs[d_places[i]] = held.llrs[i] * (1 - 2 * parity(offsets[i] & held.mask));
                run.beliefs.push_back({static_cast<int>(part), held.mask, llrs.data()});
            }
        }
        return run;
    }

    design d_design;
    const size_t d_parts;
    const uint32_t d_fingerprint;
    in_turn_decoder d_decoder;

    std::vector<uint32_t> d_places;
    std::vector<block_progress> d_blocks;
    sync::payload_knowledge d_knowledge;
    //! What d_knowledge points to.
    std::vector<std::vector<float>> d_beliefs;
    std::vector<gr_complex> d_symbols;
    std::vector<float> d_snrs, d_sent_snrs;
};

} // namespace

std::unique_ptr<frame_reader> make_reader(const design& design, const receiver_spec& receiver)
{
    return std::make_unique<reader>(design, receiver);
}

} // namespace gr::indexcoding::link::version2
