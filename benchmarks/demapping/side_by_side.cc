#include "scene.h"
#include "timing.h"

#include "kernels/design_demap.h"
#include "kernels/map.h"
#include "kernels/plain_demap.h"
#include "random_design.h"

#include <array>
#include <cstdio>
#include <functional>

namespace benchmark
{
namespace
{

enum class rule { hard, exact, max_log };
using timer = std::function<double(rule)>;

//! One pass of random messages through a design, as one of its receivers sees it.
class reception
{
public:
    reception(const design& made, const std::string& name, bool known_as_llrs = false)
        : d_made(made), d_spec(made.receiver(name)), d_demap(made, d_spec),
          d_messages(made.messages()), d_beliefs(made.messages()), d_symbols(pass), d_bits(pass),
          d_llrs(pass), d_in{pass / made.symbols_per_codeword(), d_symbols.data()}
    {
        std::mt19937 random(1);
        std::normal_distribution<float> normal;
        std::vector<const uint8_t*> messages;
        for (int m = 0; m < made.messages(); ++m) {
            for (size_t i = 0; i < d_in.count; ++i) {
                d_messages[m].push_back(random() & 1);
                d_beliefs[m].push_back((d_messages[m][i] ? 4 : -4) + 2.8f * normal(random));
            }
            messages.push_back(d_messages[m].data());
        }
        std::vector<uint16_t> words(pass);
        kernels::encode(made, messages.data(), d_in.count, words.data());
        kernels::map(made, words.data(), d_in.count, d_symbols.data());
        for (gr_complex& symbol : d_symbols)
            symbol += std::sqrt(variance / 2) * gr_complex(normal(random), normal(random));
        for (const int message : d_spec.knows) {
            d_known_bits.push_back(d_messages[message - 1].data());
            d_known_llrs.push_back(d_beliefs[message - 1].data());
        }
        if (known_as_llrs)
            d_in.known_llrs = d_known_llrs.data();
        else
            d_in.known = d_known_bits.data();
    }

    timer kernel()
    {
        return [this](rule rule) {
            uint8_t* const bits = d_bits.data();
            float* const llrs = d_llrs.data();
            if (rule == rule::hard)
                return d_in.known_llrs ? 0 : spell(pass, [&] { d_demap.nearest(d_in, &bits); });
            if (rule == rule::exact)
                return spell(pass, [&] { d_demap.exact_llr(d_in, variance, &llrs); });
            return spell(pass, [&] { d_demap.max_log_llr(d_in, variance, &llrs); });
        };
    }

    //! Its hard decision is the sign of the max-log LLR.
    timer scalar()
    {
        return [this](rule rule) {
            constexpr size_t count = 1024;
            kernels::plain_demap plain(d_made.modulation(), d_made.points(), {d_made, d_spec});
            float* const llrs = d_llrs.data();
            return spell(count * d_made.symbols_per_codeword(), [&] {
                for (size_t i = 0; i < count; ++i)
                    plain.llrs(d_in, i, variance, rule == rule::exact, &llrs);
            });
        };
    }

private:
    static constexpr float variance = 0.1;

    const design d_made;
    const receiver_spec d_spec;
    kernels::design_demap d_demap;
    std::vector<std::vector<uint8_t>> d_messages;
    std::vector<std::vector<float>> d_beliefs;
    std::vector<gr_complex> d_symbols;
    std::vector<uint8_t> d_bits;
    std::vector<float> d_llrs;
    std::vector<const uint8_t*> d_known_bits;
    std::vector<const float*> d_known_llrs;
    kernels::observations d_in;
};

void print_row(const std::string& label, const timer& ours, const timer& other)
{
    std::printf("| %s |", label.c_str());
    for (const rule rule : {rule::hard, rule::exact, rule::max_log}) {
        // The median of neighbouring spells' ratios stands up to a machine whose speed wanders.
        std::array<double, 15> ratios;
        double best = 0;
        for (double& ratio : ratios) {
            const double rate = ours(rule);
            best = std::max(best, rate);
            ratio = rate / other(rule);
        }
        std::sort(ratios.begin(), ratios.end());
        const double ratio = ratios[ratios.size() / 2];
        std::printf(best ? " %.0f (%.*fx) |" : " |", best, ratio < 10 ? 2 : 0, ratio);
    }
    std::printf("\n");
}

/*!
 * Symbols of four bits. "R" wants a message that is the sum of one bit from each, so it must read
 * them all. In each it sees 2^rank points, since it knows the other messages.
 */
design chain(modulation kind, int symbols, int rank)
{
    receiver_spec receiver{"R", {1}, {}};
    std::vector<std::vector<int>> code;
    for (int message = 1; message <= 4 * symbols; ++message) {
        code.push_back({message});
        if ((message - 1) % 4 >= rank)
            receiver.knows.push_back(message);
        if (message % 4 == 1 && message + 4 <= 4 * symbols)
            code.back().push_back(message + 4);
    }
    const std::vector<design::signal_set> parts(symbols, {kind, signal_set(kind, 4, 0)});
    return design(4 * symbols, {receiver}, code, parts);
}

} // namespace

void print_side_by_side()
{
    const char* const columns = "hard | exact LLR | max-log |\n|---|--:|--:|--:|";
    std::printf("\n| Example 1, ratio to scalar code | %s\n", columns);
    for (const modulation kind : {modulation::bpsk, modulation::psk})
        for (const bool llrs : {false, true})
            for (const char* const name : {"R1", "R2", "R6"}) {
                if (kind == modulation::psk && !llrs)
                    continue;
                reception seen(example_1(kind, signal_set(kind, 4, 0)), name, llrs);
                print_row((kind == modulation::psk ? "16-PSK, " : "BPSK, ") + std::string(name) +
                              (llrs ? ", known as LLRs" : ""),
                          seen.kernel(), seen.scalar());
            }

    std::printf("\n| Split, every symbol read, ratio to one symbol | %s\n", columns);
    for (const int symbols : {2, 3, 4, 8})
        for (const auto& [kind, rank] : {std::pair(modulation::psk, 1),
                                         {modulation::psk, 2},
                                         {modulation::psk, 4},
                                         {modulation::qam, 4}}) {
            reception split(chain(kind, symbols, rank), "R"), one(chain(kind, 1, rank), "R");
            print_row(std::to_string(symbols) +
                          (kind == modulation::psk ? " x 16-PSK" : " x 16-QAM") + ", rank " +
                          std::to_string(rank),
                      split.kernel(), one.kernel());
        }
}

} // namespace benchmark
