#include <gnuradio/indexcoding/design.h>

#include <nlohmann/json.hpp>

#include <filesystem>
#include <fstream>
#include <map>
#include <stdexcept>

namespace gr::indexcoding
{
namespace
{

using nlohmann::json;

constexpr int newest_version = 1;
constexpr std::uintmax_t max_file_bytes = 32 << 20;
constexpr int max_nesting = 16;

// The library would round 1.5 and wrap 2^32 + 1 without a word.
int whole_number(const json& value)
{
    if (!value.is_number_integer() || std::abs(value.get<double>()) > 1e9)
        throw std::invalid_argument(value.dump().substr(0, 40) + " is not a small whole number");
    return value.get<int>();
}

std::vector<int> whole_numbers(const json& values)
{
    std::vector<int> numbers;
    for (const json& value : values)
        numbers.push_back(whole_number(value));
    return numbers;
}

modulation modulation_named(const std::string& name)
{
    const std::map<std::string, modulation> known{
        {"psk", modulation::psk}, {"qam", modulation::qam}, {"bpsk", modulation::bpsk}};
    if (!known.count(name))
        throw std::invalid_argument("unknown modulation " + name);
    return known.at(name);
}

design from_json(const json& file)
{
    if (!file.is_object() || file.value("format", "") != "gr-indexcoding-design")
        throw std::invalid_argument("not a gr-indexcoding design file");
    if (const int version = whole_number(file.at("version")); version != newest_version)
        throw std::invalid_argument("this release cannot read design files of version " +
                                    std::to_string(version));

    std::vector<receiver_spec> receivers;
    for (const json& entry : file.at("receivers"))
        receivers.push_back({entry.at("name").get<std::string>(), whole_numbers(entry.at("wants")),
                             whole_numbers(entry.at("knows"))});
    std::vector<std::vector<int>> code;
    for (const json& column : file.at("code"))
        code.push_back(whole_numbers(column));
    std::vector<gr_complex> points;
    for (const json& point : file.at("points"))
        points.emplace_back(point.at(0).get<float>(), point.at(1).get<float>());

    return design(whole_number(file.at("messages")), std::move(receivers), code,
                  modulation_named(file.at("modulation").get<std::string>()), std::move(points));
}

bool refuse_deep_nesting(int depth, json::parse_event_t, json&)
{
    if (depth > max_nesting)
        throw std::invalid_argument("nested too deeply to be a design file");
    return true;
}

} // namespace

design design::load(const std::string& path)
{
    try {
        if (std::filesystem::file_size(path) > max_file_bytes)
            throw std::invalid_argument("too large to be a design file");
        std::ifstream stream(path);
        if (!stream)
            throw std::invalid_argument("cannot be opened");
        return from_json(json::parse(stream, refuse_deep_nesting));
    } catch (const std::filesystem::filesystem_error& error) {
        throw std::invalid_argument(path + ": " + error.code().message());
    } catch (const std::exception& error) {
        throw std::invalid_argument(path + ": " + error.what());
    }
}

} // namespace gr::indexcoding
