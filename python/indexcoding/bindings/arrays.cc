#include "bindings.h"

#include "kernels/design_demap.h"
#include "kernels/map.h"

using namespace gr::indexcoding;

// blocks/arrays.py checks what users give, and allocates the results.
namespace
{

using buffers = std::vector<py::buffer>;

template <class T>
std::vector<T*> streams(const buffers& arrays, size_t number, size_t count)
{
    if (arrays.size() != number)
        throw std::invalid_argument("expected " + std::to_string(number) + " arrays");
    std::vector<T*> starts;
    for (const py::buffer& array : arrays)
        starts.push_back(items<T>(array, count));
    return starts;
}

//! This and `modulate` say whether every byte was 0 or 1.
bool encode(const design& design, const buffers& bits, size_t count, const py::buffer& out)
{
    const auto messages = streams<const uint8_t>(bits, design.messages(), count);
    const auto words = items<uint16_t>(out, count * design.words_per_codeword());
    const py::gil_scoped_release unlocked;
    return kernels::encode(design, messages.data(), count, words);
}

bool modulate(const design& design, const buffers& bits, size_t count, const py::buffer& out)
{
    constexpr size_t batch = 8192;
    auto messages = streams<const uint8_t>(bits, design.messages(), count);
    const auto symbols = items<gr_complex>(out, count * design.symbols_per_codeword());
    const py::gil_scoped_release unlocked;
    std::vector<uint16_t> words(std::min(batch, count) * design.words_per_codeword());
    bool only_bits = true;
    for (size_t first = 0, size; first < count; first += size) {
        size = std::min(batch, count - first);
        only_bits &= kernels::encode(design, messages.data(), size, words.data());
        kernels::map(design, words.data(), size, symbols + first * design.symbols_per_codeword());
        for (const uint8_t*& stream : messages)
            stream += size;
    }
    return only_bits;
}

void demodulate(const design& design,
                const std::string& name,
                const std::string& rule,
                float noise_variance,
                size_t count,
                const py::buffer& symbols,
                const std::optional<py::buffer>& gains,
                const buffers& known,
                bool known_as_llrs,
                const buffers& out)
{
    const receiver_spec& receiver = design.receiver(name);
    const size_t samples = count * design.symbols_per_codeword();
    kernels::observations in{count, items<const gr_complex>(symbols, samples)};
    in.gains = gains ? items<const gr_complex>(*gains, samples) : nullptr;
    std::vector<const uint8_t*> known_bits;
    std::vector<const float*> known_llrs;
    if (known_as_llrs) {
        known_llrs = streams<const float>(known, receiver.knows.size(), count);
        in.known_llrs = known_llrs.data();
    } else {
        known_bits = streams<const uint8_t>(known, receiver.knows.size(), count);
        in.known = known_bits.data();
    }

    kernels::design_demap demap(design, receiver);
    if (rule == "nearest" || rule == "ml") {
        const auto bits = streams<uint8_t>(out, receiver.wants.size(), count);
        const py::gil_scoped_release unlocked;
        rule == "ml" ? demap.likeliest(in, noise_variance, bits.data())
                     : demap.nearest(in, bits.data());
    } else {
        const auto llrs = streams<float>(out, receiver.wants.size(), count);
        const py::gil_scoped_release unlocked;
        rule == "exact" ? demap.exact_llr(in, noise_variance, llrs.data())
                        : demap.max_log_llr(in, noise_variance, llrs.data());
    }
}

void bind_arrays(py::module_& module)
{
    module.def("encode", &encode);
    module.def("modulate", &modulate);
    module.def("demodulate", &demodulate);
}

const binding part(bind_arrays);

} // namespace
