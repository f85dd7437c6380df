#include "model/receiver_checks.h"

#include "model/require.h"

#include <numeric>
#include <set>

namespace gr::indexcoding
{

using kernels::wide_vector;
using std::to_string;

static_assert(wide_vector().size() == design::max_messages);

std::vector<int> message_numbers(int messages)
{
    std::vector<int> numbers(messages);
    std::iota(numbers.begin(), numbers.end(), 1);
    return numbers;
}

void sort_and_check(std::vector<int>& numbers, int messages, const std::string& place)
{
    if (numbers.empty())
        return;
    std::sort(numbers.begin(), numbers.end());
    require(numbers.front() >= 1, place + ": there is no message " + to_string(numbers.front()) +
                                      "; counting starts at 1");
    require(numbers.back() <= messages, place + " uses message " + to_string(numbers.back()) +
                                            ", but messages is " + to_string(messages));
    if (const auto twice = std::adjacent_find(numbers.begin(), numbers.end());
        twice != numbers.end())
        require(false, place + ": message " + to_string(*twice) + " is listed twice");
}

void check_message_count(int messages)
{
    require(messages >= 1 && messages <= design::max_messages,
            "messages must be from 1 to " + to_string(design::max_messages));
}

void check_receivers(std::vector<receiver_spec>& receivers, int messages)
{
    require(!receivers.empty(), "the design has no receivers");
    std::set<std::string> names;
    for (receiver_spec& receiver : receivers) {
        require(names.insert(receiver.name).second, "two receivers are named " + receiver.name);
        const std::string place = "receiver " + receiver.name;
        require(!receiver.wants.empty(), place + " wants nothing");
        sort_and_check(receiver.wants, messages, place);
        sort_and_check(receiver.knows, messages, place);
        for (const int message : receiver.wants)
            if (std::binary_search(receiver.knows.begin(), receiver.knows.end(), message))
                require(false, place + " both wants and knows message " + to_string(message));
    }
}

void check_decodes(const receiver_spec& receiver,
                   const std::vector<int>& wanted,
                   const std::vector<wide_vector>& sums)
{
    const wide_vector unknown = ~kernels::sum_of(receiver.knows);
    kernels::wide_subspace decodable;
    for (const wide_vector& sum : sums)
        decodable.add(sum & unknown);
    for (const int message : wanted)
        if (!decodable.contains(kernels::sum_of({message})))
            require(false, "receiver " + receiver.name + " cannot decode x" + to_string(message) +
                               " from this code");
}

const receiver_spec& named(const std::vector<receiver_spec>& receivers, const std::string& name)
{
    for (const receiver_spec& receiver : receivers)
        if (receiver.name == name)
            return receiver;
    throw std::invalid_argument("there is no receiver named " + name);
}

} // namespace gr::indexcoding
