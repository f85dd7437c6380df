#include "frame/version1/format.h"

#include "fec/block_code.h"
#include "fec/convolutional.h"
#include "frame/version1/header.h"
#include "kernels/demap.h"
#include "kernels/map.h"
#include "model/receiver_view.h"

namespace gr::indexcoding::link::version1
{
namespace
{

constexpr size_t payload_symbols = payload_cells * sync::cell_data;

block_shape shape_of(const design& design, bool convolutional)
{
    const uint32_t codewords = payload_symbols / design.symbols_per_codeword();
    const uint32_t size = (convolutional ? codewords / 2 - tail_bits : codewords) / 8 - check_bytes;
    return {codewords, std::vector<uint32_t>(design.messages(), size)};
}

uint64_t key_of(const frame_header& header)
{
    return uint64_t{header.transfer} << 32 | header.position;
}

/*!
 * With every message, the codewords that are sent. With a receiver's known messages, the offsets
 * of its signal sets.
 */
std::vector<uint16_t> codewords_of(const design& design,
                                   const frame_header& header,
                                   block_code& code,
                                   const checked_block& block)
{
    const int length = design.length();
    std::vector<uint16_t> words = whitening(key_of(header), header.shape.codewords);
    for (uint16_t& word : words)
        word >>= 16 - length;
    for (int bit = 0; bit < length; ++bit)
        add_coded_bit(code, design.code()[bit], block, length - 1 - bit, words.size(),
                      words.data());
    return words;
}

class writer : public frame_writer
{
public:
    writer(const design& design, fec_kind fec)
        : d_design(design), d_fec(fec), d_code(make_code(fec)),
          d_fingerprint(fingerprint_of(design))
    {
    }

    int version() const override { return version1::version; }
    block_shape shape_for(const std::vector<uint64_t>&) const override { return shape_of(0); }
    block_shape shape_of(uint32_t) const override
    {
        return version1::shape_of(d_design, d_fec == fec_kind::cc);
    }
    uint32_t most_blocks(const block_shape&) const override { return 1; }
    size_t most_notice_bytes() const override { return notice_bytes; }
    size_t silence() const override { return 64; }
    size_t symbols(const frame_header&) const override
    {
        return (sync::opening_cells + payload_cells) * sync::cell_symbols;
    }

    void write(frame_header header, block_store& store, std::vector<gr_complex>& symbols) override
    {
        header.version = version();
        header.kind = store.kind();
        if (header.kind == payload_kind::packets)
            throw std::invalid_argument("packets need the LDPC code");
        const auto words =
            codewords_of(d_design, header, *d_code, read_checked(store, header, 0, key_of(header)));
        std::vector<gr_complex> payload(payload_symbols, d_design.points()[0]);
        kernels::map(d_design, words.data(), words.size(), payload.data());
        const bytes packed = pack({d_fec == fec_kind::cc, header.kind == payload_kind::test,
                                   d_fingerprint, header.transfer, header.position, header.notice});
        const auto layout = sync::frame_layout::plain(opening_of(packed), payload_cells);
        symbols.resize(symbols.size() + layout.symbols());
        layout.assemble(payload.data(), &symbols[symbols.size() - layout.symbols()]);
    }

private:
    design d_design;
    fec_kind d_fec;
    std::unique_ptr<block_code> d_code;
    uint32_t d_fingerprint;
};

class reader : public frame_reader
{
public:
    reader(const design& design, const receiver_spec& receiver)
        : d_design(design), d_receiver(receiver), d_view(design, receiver),
          d_fingerprint(fingerprint_of(design)), d_demap(design, receiver)
    {
    }

    frame_status open(const bytes& packed, frame_header& header) override
    {
        version1::header fields;
        if (unpack(packed, fields) != header_state::good)
            return frame_status::other_version;
        if (fields.fingerprint != d_fingerprint)
            return frame_status::other_design;
        d_code = fields.convolutional ? d_convolutional.get() : d_uncoded.get();
        const payload_kind kind = fields.test ? payload_kind::test : payload_kind::files;
        header = {version,         kind, fields.transfer,
                  fields.position, 1,    shape_of(d_design, fields.convolutional),
                  fields.notice};
        return frame_status::ok;
    }

    uint64_t key(const frame_header& header, uint32_t) const override { return key_of(header); }

    //! The header is real, so a mirror leaves it as it is. So it does a real payload.
    bool must_guess_mirroring() const override
    {
        const auto& points = d_design.points();
        return std::any_of(points.begin(), points.end(),
                           [](gr_complex z) { return std::abs(z.imag()) > 1e-3; });
    }

    void begin(const frame_header& header, const std::vector<checked_block>& known) override
    {
        d_offsets = codewords_of(d_design, header, *d_code, known[0]);
        d_size = header.shape.sizes[0] + check_bytes;
    }

    //! Only the side information: Viterbi's guesses, once cancelled, confirm their own errors.
    const sync::payload_knowledge& knowledge() override
    {
        const size_t parts = d_design.parts().size(), codewords = d_offsets.size();
        sync::known_run run{codewords * parts, {}, {}};
        d_knowledge.offsets.assign(payload_symbols, 0);
        for (size_t p = 0; p < parts; ++p) {
            const design::part& part = d_design.parts()[p];
            const int shift = d_design.length() - part.first - part.bits;
            const uint16_t mask = (1 << part.bits) - 1;
            run.sets.push_back({part.points, {}});
            for (int k = 0; k < d_view.rank; ++k)
                run.sets[p].unknown.push_back(d_view.basis[k] >> shift & mask);
            for (size_t i = 0; i < codewords; ++i)
                d_knowledge.offsets[i * parts + p] = d_offsets[i] >> shift & mask;
        }
        d_knowledge.runs = {run};
        if (run.count < payload_symbols)
            d_knowledge.runs.push_back(
                {payload_symbols - run.count, {{d_design.points(), {}}}, {}});
        return d_knowledge;
    }

    std::vector<bytes> decode(uint32_t, const sync::frame_equaliser& equaliser, bool) override
    {
        const size_t codewords = d_offsets.size();
        d_llrs.resize(d_receiver.wants.size() * codewords);
        if (d_code->soft())
            demap_softly(equaliser);
        else
            demap_hard(equaliser);
        std::vector<bytes> wanted(d_receiver.wants.size(), bytes(d_size));
        for (size_t j = 0; j < wanted.size(); ++j)
            d_code->decode(&d_llrs[j * codewords], codewords, wanted[j]);
        return wanted;
    }

private:
    //! The start of each wanted message's row of `values`, from codeword `first` on.
    template <class T>
    std::vector<T*> streams(std::vector<T>& values, size_t first) const
    {
        std::vector<T*> starts;
        for (size_t at = first; at < values.size(); at += d_offsets.size())
            starts.push_back(&values[at]);
        return starts;
    }

    void demap_softly(const sync::frame_equaliser& equaliser)
    {
        const size_t parts = d_design.symbols_per_codeword();
        for (const auto& stretch : equaliser.noise()) {
            const size_t first = stretch.first / parts,
                         end = (stretch.first + stretch.count) / parts;
            if (first < end)
                d_demap.exact_llr(
                    {end - first, &equaliser.payload()[first * parts], nullptr, &d_offsets[first]},
                    stretch.noise_variance, streams(d_llrs, first).data());
        }
    }

    void demap_hard(const sync::frame_equaliser& equaliser)
    {
        bytes bits(d_llrs.size());
        d_demap.nearest({d_offsets.size(), equaliser.payload().data(), nullptr, d_offsets.data()},
                        streams(bits, 0).data());
        std::copy(bits.begin(), bits.end(), d_llrs.begin());
    }

    design d_design;
    receiver_spec d_receiver;
    kernels::receiver_view d_view;
    uint32_t d_fingerprint;
    kernels::demap d_demap;
    const std::unique_ptr<block_code> d_uncoded = make_code(fec_kind::none);
    const std::unique_ptr<block_code> d_convolutional = make_code(fec_kind::cc);

    block_code* d_code = nullptr;
    size_t d_size = 0;
    std::vector<uint16_t> d_offsets;
    std::vector<float> d_llrs;
    sync::payload_knowledge d_knowledge;
};

} // namespace

std::unique_ptr<frame_writer> make_writer(const design& design, const link_coding& coding)
{
    if (design.is_split())
        throw std::invalid_argument(
            "a code that is split over several symbols needs the LDPC code");
    if (!coding.rates.empty() || coding.payload_symbols)
        throw std::invalid_argument("code rates and frame lengths are only for the LDPC code");
    return std::make_unique<writer>(design, coding.fec);
}

std::unique_ptr<frame_reader> make_reader(const design& design, const receiver_spec& receiver)
{
    return design.is_split() ? nullptr : std::make_unique<reader>(design, receiver);
}

} // namespace gr::indexcoding::link::version1
