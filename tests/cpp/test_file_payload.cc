#include "frame/files/file_payload.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>

namespace
{

using namespace gr::indexcoding;
using namespace gr::indexcoding::link;

//! One coded bit, the sum of all messages. Receiver R wants the first and knows the rest.
design sum_of(int messages)
{
    std::vector<int> all(messages);
    std::iota(all.begin(), all.end(), 1);
    return {messages, {{"R", {1}, {all.begin() + 1, all.end()}}}, {all}, modulation::psk, {1, -1}};
}

std::vector<link_message> files_of(int count, size_t length, const std::string& name)
{
    std::vector<link_message> files;
    for (int m = 1; m <= count; ++m)
        files.push_back({{length, {uint8_t(m)}}, "", bytes(length), name});
    return files;
}

std::shared_ptr<frame_source> source_of(const std::vector<link_message>& files, double repeat)
{
    const design sum = sum_of(files.size());
    return file_source(sum, {}, *make_writer(sum, {}), files, repeat);
}

std::shared_ptr<block_store> store_of(const std::vector<link_message>& files)
{
    const design sum = sum_of(files.size());
    return file_store(sum, sum.receiver("R"), {files.begin() + 1, files.end()});
}

TEST(file_payload, a_notice_and_transfer_are_as_documented)
{
    auto files = files_of(2, 258, "ab");
    files[1].name.clear();
    const frame_header header = source_of(files, 1)->header(0);
    const bytes first{0, 0, 0, 0, 1, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    const bytes second{0, 0, 0, 0, 1, 2, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    const auto joined = [](std::vector<bytes> parts) {
        bytes all;
        for (const bytes& part : parts)
            std::copy(part.begin(), part.end(), std::back_inserter(all));
        return all;
    };
    EXPECT_EQ(header.notice, joined({{0, 1}, first, {2, 'a', 'b', 0, 2}, second, {0}}));
    ASSERT_EQ(header.shape.sizes, std::vector<uint32_t>(2, 258));
    bytes fingerprint;
    put(fingerprint, fingerprint_of(sum_of(2)), 4);
    const bytes named = joined({fingerprint, {2}, first, {1, 2}, second, {1, 2}});
    EXPECT_EQ(header.transfer, crc32(named.data(), named.size()));
}

TEST(file_payload, one_pass_has_every_block_and_announces_every_message)
{
    for (const int count : {2, 7, 60})
        for (const size_t length : {0, 1, 1047, 30000})
            for (const size_t name : {0, 100, 234}) {
                const auto files = files_of(count, length, std::string(name, 'n'));
                const auto source = source_of(files, 1);
                const auto store = store_of(files);
                std::set<int> announced;
                uint32_t position = 0;
                for (uint64_t number = 0; number < source->frames(); ++number) {
                    const frame_header header = source->header(number);
                    ASSERT_EQ(header.position, position);
                    ASSERT_LE(header.notice.size(), 255u);
                    position += header.blocks;
                    frame_report report{};
                    store->annotate(header, report);
                    EXPECT_EQ(report.wrong_side_information, 0);
                    for (const announcement& heard : report.announcements) {
                        EXPECT_EQ(heard.name.size(), name);
                        announced.insert(heard.message);
                    }
                }
                EXPECT_GE(position * source->header(0).shape.sizes[0], length);
                EXPECT_EQ(announced.size(), files.size());
            }
}

TEST(file_payload, a_damaged_notice_announces_nothing_impossible)
{
    const auto files = files_of(3, 100, "name");
    const auto store = store_of(files);
    const frame_header sound = source_of(files, 1)->header(0);
    std::mt19937 random(1);
    for (int trial = 0; trial < 5000; ++trial) {
        frame_header header = sound;
        header.notice[random() % header.notice.size()] = random();
        header.notice = {header.notice.begin(), header.notice.end() - random() % 30};
        frame_report report{};
        store->annotate(header, report);
        for (const announcement& heard : report.announcements) {
            ASSERT_TRUE(heard.message >= 1 && heard.message <= 3);
            ASSERT_LE(heard.identity.length, uint64_t{header.shape.sizes[0]} << 32);
        }
    }
}

} // namespace
