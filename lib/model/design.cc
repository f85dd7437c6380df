#include <gnuradio/indexcoding/design.h>

#include "model/receiver_view.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <set>
#include <stdexcept>

namespace gr::indexcoding
{
namespace
{

void require(bool holds, const std::string& otherwise)
{
    if (!holds)
        throw std::invalid_argument(otherwise);
}

void check_numbers(const std::vector<int>& numbers, int messages, const std::string& place)
{
    std::set<int> seen;
    for (const int number : numbers) {
        const std::string message = "message " + std::to_string(number);
        require(number >= 1, place + ": there is no " + message + "; counting starts at 1");
        require(number <= messages,
                place + " uses " + message + ", but messages is " + std::to_string(messages));
        require(seen.insert(number).second, place + ": " + message + " is listed twice");
    }
}

std::vector<uint16_t> rows_of(const std::vector<std::vector<int>>& code, int messages)
{
    std::vector<uint16_t> rows(messages);
    using column_bits = std::bitset<design::max_messages>;
    std::vector<column_bits> earlier_sums{column_bits{}};
    for (size_t j = 0; j < code.size(); ++j) {
        const std::string place = "code column " + std::to_string(j + 1);
        check_numbers(code[j], messages, place);
        column_bits column;
        for (const int message : code[j]) {
            rows[message - 1] |= 1 << (code.size() - 1 - j);
            column.set(message - 1);
        }
        require(!std::count(earlier_sums.begin(), earlier_sums.end(), column),
                place + " is empty or a sum of earlier columns");
        for (size_t k = 0, count = earlier_sums.size(); k < count; ++k)
            earlier_sums.push_back(earlier_sums[k] ^ column);
    }
    return rows;
}

void check_points(const std::vector<gr_complex>& points, size_t expected)
{
    require(points.size() == expected, "expected " + std::to_string(expected) + " points, not " +
                                           std::to_string(points.size()));
    double energy = 0;
    for (const gr_complex& point : points) {
        energy += std::norm(std::complex<double>(point));
        require(std::count(points.begin(), points.end(), point) <= 1, "two points are the same");
    }
    require(std::abs(energy / expected - 1) < 1e-3, "the points must have unit mean energy");
}

} // namespace

design::design(int messages,
               std::vector<receiver_spec> receivers,
               const std::vector<std::vector<int>>& code,
               indexcoding::modulation modulation,
               std::vector<gr_complex> points)
    : d_length(static_cast<int>(code.size())), d_modulation(modulation),
      d_receivers(std::move(receivers)), d_points(std::move(points))
{
    require(messages >= 1 && messages <= max_messages,
            "messages must be from 1 to " + std::to_string(max_messages));
    require(!code.empty() && code.size() <= max_length,
            "the code must have from 1 to " + std::to_string(max_length) + " columns");
    d_rows = rows_of(code, messages);
    check_points(d_points, modulation == modulation::bpsk ? 2 : size_t{1} << d_length);

    require(!d_receivers.empty(), "the design has no receivers");
    std::set<std::string> names;
    for (receiver_spec& receiver : d_receivers) {
        const std::string place = "receiver " + receiver.name;
        require(names.insert(receiver.name).second, "two receivers are named " + receiver.name);
        require(!receiver.wants.empty(), place + " wants nothing");
        check_numbers(receiver.wants, messages, place);
        check_numbers(receiver.knows, messages, place);
        std::sort(receiver.wants.begin(), receiver.wants.end());
        std::sort(receiver.knows.begin(), receiver.knows.end());
        for (const int message : receiver.wants)
            require(!std::binary_search(receiver.knows.begin(), receiver.knows.end(), message),
                    place + " both wants and knows message " + std::to_string(message));
        [[maybe_unused]] const kernels::receiver_view decodable(*this, receiver);
    }
}

const receiver_spec& design::receiver(const std::string& name) const
{
    for (const receiver_spec& receiver : d_receivers)
        if (receiver.name == name)
            return receiver;
    throw std::invalid_argument("there is no receiver named " + name);
}

} // namespace gr::indexcoding
