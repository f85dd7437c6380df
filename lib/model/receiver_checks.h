#pragma once

#include "model/gf2.h"

#include <gnuradio/indexcoding/design.h>

//! What designs and schedules both ask of a problem. Each throws std::invalid_argument.
namespace gr::indexcoding
{

//! From 1 to `messages`.
std::vector<int> message_numbers(int messages);
//! The numbers must be distinct, and from 1 to `messages`.
void sort_and_check(std::vector<int>& numbers, int messages, const std::string& place);
void check_message_count(int messages);
//! Sorts what each wants and knows.
void check_receivers(std::vector<receiver_spec>& receivers, int messages);
//! It must get each of `wanted` from these sums of messages and what it knows.
void check_decodes(const receiver_spec& receiver,
                   const std::vector<int>& wanted,
                   const std::vector<kernels::wide_vector>& sums);
const receiver_spec& named(const std::vector<receiver_spec>& receivers, const std::string& name);

} // namespace gr::indexcoding
