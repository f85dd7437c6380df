// The signal paths of a HackRF, with a file of 8-bit samples for the air between two of them.
#pragma once

#include <complex>
#include <cstdint>
#include <deque>
#include <fstream>
#include <random>
#include <string>
#include <vector>

namespace file_hackrf
{

using sample = std::complex<float>;

constexpr size_t buffer_samples = 131072;

//! Sends whole buffers only, loses the first ones, and drops those still queued when it closes.
class transmitter
{
public:
    transmitter(const std::string& path, double frequency);
    void write(const sample* samples, size_t count);

private:
    std::ofstream d_air;
    std::vector<int8_t> d_filling;
    std::deque<std::vector<int8_t>> d_queue;
    int d_buffers_to_lose = 4;
};

//! Hears the file at its own tuning, with noise and a DC spike, and misses the first buffer.
class receiver
{
public:
    receiver(const std::string& path, double frequency, double rate);
    //! Once the file has ended there is only noise, at the pace of a real radio.
    void read(sample* samples, size_t count);

private:
    std::ifstream d_air;
    double d_rate;
    std::complex<double> d_phasor = 1;
    std::complex<double> d_turn = 1;
    std::minstd_rand d_random{1};
};

} // namespace file_hackrf
