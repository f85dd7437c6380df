#include "air.h"

#include <algorithm>
#include <chrono>
#include <thread>

namespace file_hackrf
{
namespace
{

constexpr size_t queued_buffers = 15 + 4;
constexpr float full_scale = 127;
constexpr sample oscillator_leak{2, -1};
constexpr sample dc_spike{14, -9};
constexpr double path_gain = 0.7;

// Like SoapyHackRF's plain cast, this wraps a sample that is past full scale.
int8_t wrapped(float part)
{
    return static_cast<int8_t>(static_cast<int>(part));
}

float digitised(double part)
{
    return std::clamp<float>(std::round(part), -128, 127) / full_scale;
}

} // namespace

transmitter::transmitter(const std::string& path, double frequency) : d_air(path, std::ios::binary)
{
    std::ofstream(path + ".frequency") << std::fixed << frequency;
}

void transmitter::write(const sample* samples, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        const sample level = samples[i] * full_scale + oscillator_leak;
        d_filling.push_back(wrapped(level.real()));
        d_filling.push_back(wrapped(level.imag()));
        if (d_filling.size() < 2 * buffer_samples)
            continue;
        if (d_buffers_to_lose)
            --d_buffers_to_lose;
        else
            d_queue.push_back(d_filling);
        d_filling.clear();
        if (d_queue.size() > queued_buffers) {
            d_air.write(reinterpret_cast<const char*>(d_queue.front().data()), 2 * buffer_samples);
            d_queue.pop_front();
        }
    }
}

receiver::receiver(const std::string& path, double frequency, double rate)
    : d_air(path, std::ios::binary), d_rate(rate)
{
    double sent_at = frequency;
    std::ifstream(path + ".frequency") >> sent_at;
    if (std::abs(sent_at - frequency) > rate / 2)
        d_air.close();
    d_turn = std::polar(1.0, 2 * M_PI * (sent_at - frequency) / rate);
    d_air.ignore(2 * buffer_samples);
}

void receiver::read(sample* samples, size_t count)
{
    std::vector<int8_t> parts(2 * count);
    if (!d_air.read(reinterpret_cast<char*>(parts.data()), 2 * count))
        std::this_thread::sleep_for(std::chrono::duration<double>(count / d_rate));
    std::uniform_real_distribution<float> noise(-1, 1);
    for (size_t i = 0; i < count; ++i) {
        const std::complex<double> sent(parts[2 * i], parts[2 * i + 1]);
        const sample heard = sample(path_gain * sent * d_phasor) + dc_spike;
        samples[i] = {digitised(heard.real() + noise(d_random)),
                      digitised(heard.imag() + noise(d_random))};
        d_phasor *= d_turn;
    }
}

} // namespace file_hackrf
