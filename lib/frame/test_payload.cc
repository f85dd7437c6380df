#include "frame/test_payload.h"

#include "frame/files/message_store.h"

#include <algorithm>

namespace gr::indexcoding::link
{
namespace
{

class source : public frame_source
{
public:
    source(frame_header first, uint32_t frames) : d_first(std::move(first)), d_frames(frames) {}

    payload_kind kind() const override { return payload_kind::test; }
    uint64_t frames() const override { return d_frames; }

    frame_header header(uint64_t number) override
    {
        frame_header header = d_first;
        header.position = number * header.blocks;
        return header;
    }

    bool read(const frame_header& header, uint32_t index, int message, bytes& block) override
    {
        test_block(header.transfer, message, header.position + index, block);
        return true;
    }

private:
    const frame_header d_first;
    const uint32_t d_frames;
};

class store : public block_store
{
public:
    explicit store(std::vector<int> knows) : d_knows(std::move(knows)) {}

    payload_kind kind() const override { return payload_kind::test; }

    bool read(const frame_header& header, uint32_t index, int message, bytes& block) override
    {
        const bool known = std::binary_search(d_knows.begin(), d_knows.end(), message);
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
    const std::vector<int> d_knows;
};

} // namespace

std::shared_ptr<frame_source>
test_source(const design& design, const frame_writer& writer, uint32_t seed, uint32_t frames)
{
    frame_header first;
    first.transfer = seed;
    first.shape = writer.shape_for(std::vector<uint64_t>(design.messages(), UINT64_MAX));
    first.blocks = writer.most_blocks(first.shape);
    return std::make_shared<source>(first, frames);
}

std::shared_ptr<block_store> test_store(const receiver_spec& receiver)
{
    return std::make_shared<store>(receiver.knows);
}

} // namespace gr::indexcoding::link
