// The LDPC decoder's speed beside gr-fec's, and its BLER beside a published one.
#include "plain_ldpc.h"
#include "timing.h"

#include <gnuradio/fec/awgn_bp.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <unistd.h>

using namespace gr::indexcoding;
using benchmark::spell;

namespace
{

constexpr int timed_iterations = 10;

//! The code's parity checks, which gr-fec takes only from a file.
alist parity_checks(const ldpc::graph& graph)
{
    const int size = graph.lifting;
    std::vector<std::vector<int>> by_bit(graph.columns() * size),
        by_check(graph.rows.size() * size);
    for (size_t check = 0; check < by_check.size(); ++check)
        for (const auto [column, shift] : graph.rows[check / size]) {
            const int bit = column * size + (check + shift) % size;
            by_bit[bit].push_back(check + 1);
            by_check[check].push_back(bit + 1);
        }
    std::string path = std::filesystem::temp_directory_path() / "ldpc-XXXXXX";
    close(mkstemp(path.data()));
    std::ofstream file(path);
    file << by_bit.size() << ' ' << by_check.size() << '\n'
         << graph.rows.size() << ' ' << graph.columns() << '\n';
    for (const auto* lists : {&by_bit, &by_check}) {
        for (const auto& list : *lists)
            file << list.size() << ' ';
        file << '\n';
    }
    for (const auto* lists : {&by_bit, &by_check})
        for (const auto& list : *lists) {
            for (const int entry : list)
                file << entry << ' ';
            file << '\n';
        }
    file.close();
    const alist checks(path.c_str());
    std::filesystem::remove(path);
    return checks;
}

//! Older releases of gr-fec ask for the noise's deviation. With this one, they take LLRs too.
template <class Peer = awgn_bp>
Peer gr_fec_decoder(const alist& checks)
{
    if constexpr (std::is_constructible_v<Peer, alist, float>)
        return Peer(checks, M_SQRT1_2);
    else
        return Peer(checks);
}

//! The decoder inside gr-fec's `ldpc_decoder`, on a code without filler or repeated bits.
double gr_fec_rate(const ldpc_code& code)
{
    awgn_bp peer = gr_fec_decoder(parity_checks(code.graph()));
    peer.set_K(code.information_bits());
    peer.set_max_iterations(timed_iterations);
    std::mt19937 random(1);
    int iterations = 0;
    // The zero codeword with its punctured bits sent too, since older releases divide by their 0.
    const auto decode = [&](float mean_llr) {
        std::vector<float> llrs(code.graph().columns() * code.graph().lifting);
        std::normal_distribution<float> normal(mean_llr, std::sqrt(2 * mean_llr));
        std::generate(llrs.begin(), llrs.end(), [&] { return normal(random); });
        return peer.decode(llrs, &iterations);
    };
    const auto decoded = decode(5);
    if (std::count(decoded.begin(), decoded.begin() + code.information_bits(), 1))
        throw std::runtime_error("gr-fec does not decode this code, and would be timed wrongly");
    double best = 0;
    for (int round = 0; round < 10; ++round)
        best = std::max(best, spell(code.coded_bits(), [&] { decode(1); }));
    if (iterations != timed_iterations)
        throw std::runtime_error("gr-fec stopped early");
    return best;
}

void print_speeds()
{
    std::printf("Coded Mbit/s on one core with %s, at %d iterations, at best.\n\n"
                "| code | decoder | gr-fec | ratio | encoder |\n|---|--:|--:|--:|--:|\n",
                simd_target().c_str(), timed_iterations);
    ldpc_decoder decoder;
    const ldpc_code codes[] = {{1280, 2560},
                               {3840, 19200},
                               {8448, 16896},
                               {8448, 9387},
                               {12696, 25392, code_family::extended}};
    std::vector<noisy_codeword> words(std::begin(codes), std::end(codes));
    std::vector<double> decoding(words.size()), encoding(words.size());
    for (noisy_codeword& word : words)
        word.receive(0);
    // The codes take turns for 50 s, since a shared host can be slow for many seconds on end.
    for (int round = 0; round < 1000; ++round)
        for (size_t c = 0; c < words.size(); ++c) {
            const ldpc_code& code = codes[c];
            uint8_t* const information = words[c].information.data();
            const auto decode = [&] {
                decoder.decode(code, words[c].llrs.data(), information, timed_iterations,
                               ldpc_decoder::stop::never);
            };
            const auto encode = [&] { code.encode(information, words[c].coded.data()); };
            decoding[c] = std::max(decoding[c], spell(code.coded_bits(), decode));
            encoding[c] = std::max(encoding[c], spell(code.coded_bits(), encode));
        }
    for (size_t c = 0; c < words.size(); ++c) {
        const ldpc_code& code = codes[c];
        std::printf("| (%zu, %zu) | %.0f |", code.coded_bits(), code.information_bits(),
                    decoding[c]);
        // gr-fec keeps whole matrices of doubles, which a long code would make gigabytes.
        if (c == 0) {
            const double peer = gr_fec_rate(code);
            std::printf(" %.3f | %.0fx |", peer, decoding[c] / peer);
        } else {
            std::printf(" | |");
        }
        std::printf(" %.0f |\n", encoding[c]);
    }
}

void print_published_point()
{
    const ldpc_code code(6144, 12288);
    ldpc_decoder decoder;
    noisy_codeword word(code);
    std::vector<uint8_t> decoded(code.information_bits());
    constexpr int frames = 20000, plain_frames = 300;
    std::printf("\nFrames lost of (12288, 6144), after 10 iterations.\n\n"
                "| Eb/N0 | AFF3CT's sum-product | plain sum-product, %d frames | decoder, %d |\n"
                "|--:|--:|--:|--:|\n",
                plain_frames, frames);
    for (const auto& [ebn0_db, published] : {std::pair(1.1, 0.33), std::pair(1.3, 0.010)}) {
        double lost = 0, plain_lost = 0;
        for (int frame = 0; frame < frames; ++frame) {
            const float* const llrs = word.receive(ebn0_db);
            decoder.decode(code, llrs, decoded.data(), 10);
            lost += decoded != word.information;
            if (frame < plain_frames)
                plain_lost +=
                    !std::equal(word.information.begin(), word.information.end(),
                                plain_beliefs<sum_product>(code, llrs, 10).begin(),
                                [](bool bit, float belief) { return bit == (belief < 0); });
        }
        std::printf("| %.1f | %.2g | %.2g | %.2g |\n", ebn0_db, published,
                    plain_lost / plain_frames, lost / frames);
    }
}

} // namespace

int main(int count, char** arguments)
{
    const std::string option = count > 1 ? arguments[1] : "";
    if (count == 1 ||
        (option == "--target" && count == 3 && benchmark::restrict_to_target(arguments[2]))) {
        print_speeds();
    } else if (option == "--published" && count == 2) {
        print_published_point();
    } else {
        std::fprintf(stderr, "usage: %s [--target NAME | --published]\n", arguments[0]);
        return 2;
    }
}
