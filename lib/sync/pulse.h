#pragma once

#include <vector>

namespace gr::indexcoding::sync
{

constexpr double roll_off = 0.35;
//! Symbols sent on each side of the pulse's peak: enough to keep interference clear of 1024-PSK.
constexpr int pulse_reach = 24;

//! Throws std::invalid_argument outside 2 to 64; returns its argument.
int checked_samples_per_symbol(int samples_per_symbol);

//! The root-raised-cosine pulse, scaled so that symbols of unit energy give unit power.
std::vector<float> pulse(int samples_per_symbol, int reach = pulse_reach);

//! The greatest magnitude that symbols of magnitude 1 can reach through these taps.
float worst_peak(const std::vector<float>& taps, int samples_per_symbol);

} // namespace gr::indexcoding::sync
