#include "frame/test_payload.h"

#include "frame/files/message_store.h"
#include "frame/version2/pass_layout.h"
#include "sync/pseudo_random.h"

#include <algorithm>
#include <functional>

namespace gr::indexcoding::link
{
namespace
{

//! Fills `block` with what test mode sends for a message, counting from 1, in one frame.
void test_block(uint32_t seed, int message, uint32_t position, bytes& block)
{
    const uint64_t key = sync::pseudo_random(uint64_t{seed} << 32 | position, message);
    uint64_t word = 0;
    for (size_t i = 0; i < block.size(); ++i, word <<= 8) {
        if (i % 8 == 0)
            word = sync::pseudo_random(key, i / 8);
        block[i] = word >> 56;
    }
}

class source : public frame_source
{
public:
    using header_maker = std::function<frame_header(uint64_t number)>;

    source(header_maker make, uint32_t frames) : d_make(std::move(make)), d_frames(frames) {}

    payload_kind kind() const override { return payload_kind::test; }
    uint64_t frames() const override { return d_frames; }
    frame_header header(uint64_t number) override { return d_make(number); }

    bool read(const frame_header& header, uint32_t index, int message, bytes& block) override
    {
        test_block(header.transfer, message, header.position + index, block);
        return true;
    }

private:
    const header_maker d_make;
    const uint32_t d_frames;
};

class store : public block_store
{
public:
    explicit store(const addressee& who) : d_who(who) {}

    payload_kind kind() const override { return payload_kind::test; }

    bool read(const frame_header& header, uint32_t index, int message, bytes& block) override
    {
        const std::vector<int>& knows = d_who.role(header.mode)->knows;
        const bool known = std::binary_search(knows.begin(), knows.end(), message);
        if (known)
            test_block(header.transfer, message, header.position + index, block);
        return known;
    }

    void annotate(const frame_header& header, frame_report& report) override
    {
        for (received_block& block : report.blocks) {
            bytes sent(block.bytes.size());
            test_block(header.transfer, block.message, block.position, sent);
            if (sent == block.bytes)
                continue;
            for (size_t i = 0; i < sent.size(); ++i)
                block.bit_errors += __builtin_popcount(block.bytes[i] ^ sent[i]);
        }
    }

private:
    const addressee d_who;
};

} // namespace

std::shared_ptr<frame_source>
test_source(const design& design, const frame_writer& writer, uint32_t seed, uint32_t frames)
{
    frame_header first;
    first.transfer = seed;
    first.shape = writer.shape_for(std::vector<uint64_t>(design.messages(), UINT64_MAX));
    first.blocks = writer.most_blocks(first.shape);
    const auto make = [first](uint64_t number) {
        frame_header header = first;
        header.position = number * header.blocks;
        return header;
    };
    return std::make_shared<source>(make, frames);
}

std::shared_ptr<frame_source> test_source(const schedule& schedule, uint32_t seed, uint32_t frames)
{
    const version2::pass_layout endless(schedule, version2::pass_layout::lengths - 1);
    const auto make = [=](uint64_t number) {
        const size_t modes = schedule.modes().size();
        frame_header header;
        header.transfer = seed;
        header.position = number;
        header.mode = number < modes ? number + 1 : endless.place_of(number - modes).mode;
        const version2::block_sizing sizing(schedule.modes()[header.mode - 1]);
        header.shape = sizing.shape_of(sizing.longest());
        header.blocks = sizing.most_blocks(sizing.longest());
        return header;
    };
    return std::make_shared<source>(make, frames);
}

std::shared_ptr<block_store> test_store(const addressee& who)
{
    return std::make_shared<store>(who);
}

} // namespace gr::indexcoding::link
