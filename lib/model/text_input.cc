#include "model/text_input.h"

#include "model/require.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <string_view>
#include <tuple>

namespace gr::indexcoding
{
namespace
{

using namespace std::string_view_literals;

void append_utf8(std::string& text, char32_t letter)
{
    const int following = (letter >= 0x80) + (letter >= 0x800) + (letter >= 0x10000);
    text += static_cast<char>((following ? 0xff80 >> following : 0) | letter >> 6 * following);
    for (int shift = 6 * (following - 1); shift >= 0; shift -= 6)
        text += static_cast<char>(0x80 | (letter >> shift & 0x3f));
}

//! A lone surrogate becomes invalid UTF-8, which the parser refuses.
std::string from_wide(const std::string& bytes, size_t width, bool big_endian)
{
    require(bytes.size() % width == 0, "damaged: not valid Unicode text");
    const auto unit = [&](size_t at) {
        char32_t value = 0;
        for (size_t k = 0; k < width; ++k)
            value = value << 8 |
                    static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
        return value;
    };
    std::string text;
    for (size_t at = 0; at < bytes.size(); at += width) {
        char32_t letter = unit(at);
        require(letter <= 0x10ffff, "damaged: not valid Unicode text");
        if (width == 2 && letter >> 10 == 0x36 && at + 2 < bytes.size() &&
            unit(at + 2) >> 10 == 0x37)
            letter = 0x10000 + ((letter & 0x3ff) << 10 | (unit(at += 2) & 0x3ff));
        append_utf8(text, letter);
    }
    return text;
}

std::string decoded(const std::string& bytes)
{
    const std::string_view start = std::string_view(bytes).substr(0, 4);
    if (start == "\xff\xfe\0\0"sv || start == "\0\0\xfe\xff"sv)
        return from_wide(bytes, 4, start[0] == 0);
    // JSON opens with an ASCII character, so UTF-16 shows even without its mark.
    if (start.size() == 4 && (start.substr(0, 2) == "\xff\xfe" || start[1] == 0))
        return from_wide(bytes, 2, false);
    if (start.size() == 4 && (start.substr(0, 2) == "\xfe\xff" || start[0] == 0))
        return from_wide(bytes, 2, true);
    return bytes;
}

std::string tidied(std::string_view text)
{
    constexpr std::pair<std::string_view, std::string_view> replacements[] = {
        {"\ufeff", ""},  {"\u200b", ""},  {"\u00a0", " "}, {"\u2007", " "},
        {"\u2009", " "}, {"\u202f", " "}, {"\f", "\n"}};
    if (!text.empty() && text.back() == '\x1a')
        text.remove_suffix(1);
    std::string tidy;
    while (!text.empty()) {
        std::string_view from = text.substr(0, 1), to = from;
        for (const auto& pair : replacements)
            if (text[0] == pair.first[0] && text.substr(0, pair.first.size()) == pair.first)
                std::tie(from, to) = pair;
        // The parser would take a zero byte for the end of the text.
        if (text[0] == 0 || text[0] == 0x7f)
            throw std::invalid_argument("this is not text");
        tidy += to;
        text.remove_prefix(from.size());
    }
    return tidy;
}

bool is_printable(char32_t letter)
{
    // Unicode's controls, formats, separators (but the space), private use and noncharacters.
    constexpr std::pair<char32_t, char32_t> hidden[] = {
        {0, 0x1f},          {0x7f, 0xa0},       {0xad, 0xad},       {0x600, 0x605},
        {0x61c, 0x61c},     {0x6dd, 0x6dd},     {0x70f, 0x70f},     {0x890, 0x891},
        {0x8e2, 0x8e2},     {0x1680, 0x1680},   {0x180e, 0x180e},   {0x2000, 0x200f},
        {0x2028, 0x202f},   {0x205f, 0x206f},   {0x3000, 0x3000},   {0xe000, 0xf8ff},
        {0xfdd0, 0xfdef},   {0xfeff, 0xfeff},   {0xfff0, 0xfffb},   {0xfffe, 0xffff},
        {0x110bd, 0x110bd}, {0x110cd, 0x110cd}, {0x13430, 0x1343f}, {0x1bca0, 0x1bca3},
        {0x1d173, 0x1d17a}, {0xe0000, 0xe00ff}, {0xe01f0, 0x10ffff}};
    return std::none_of(std::begin(hidden), std::end(hidden), [letter](const auto& range) {
        return range.first <= letter && letter <= range.second;
    });
}

} // namespace

std::string read_text(const std::string& path, size_t limit)
{
    std::ifstream stream(path, std::ios::binary);
    require(stream.is_open(), std::strerror(errno));
    std::string bytes;
    char chunk[4096];
    while (bytes.size() <= limit && stream.read(chunk, sizeof chunk).gcount())
        bytes.append(chunk, stream.gcount());
    require(!stream.bad(), "cannot be read");
    require(bytes.size() <= limit,
            "larger than the limit of " + std::to_string(limit >> 20) + " MiB");
    return tidied(decoded(bytes));
}

bool is_printable_name(const std::string& name)
{
    for (size_t at = 0; at < name.size();) {
        char32_t letter = static_cast<unsigned char>(name[at++]);
        const int following = (letter >= 0xc0) + (letter >= 0xe0) + (letter >= 0xf0);
        if (following)
            letter &= 0x3f >> following;
        for (int k = 0; k < following && at < name.size(); ++k)
            letter = letter << 6 | (name[at++] & 0x3f);
        if (!is_printable(letter))
            return false;
    }
    return name.find_first_not_of(' ') != name.npos;
}

} // namespace gr::indexcoding
