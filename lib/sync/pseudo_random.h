#pragma once

#include <cstdint>

namespace gr::indexcoding::sync
{

//! Output `index`, from 0, of the SplitMix64 generator started at `seed`.
constexpr uint64_t pseudo_random(uint64_t seed, uint64_t index)
{
    uint64_t z = seed + (index + 1) * 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

} // namespace gr::indexcoding::sync
