#include "frame/files/schedule_payload.h"

#include "frame/files/file_notice.h"
#include "frame/files/flow_streams.h"
#include "frame/version2/header.h"
#include "model/receiver_checks.h"

namespace gr::indexcoding::link
{
namespace
{

using version2::pass_layout;

/*!
 * The shares of the air time that announcements take. A pass that is heard whole needs each just
 * once. Whoever joins late or loses frames needs the next pass too, and should not wait long in it.
 */
constexpr double usual_share = 0.003, later_share = 0.03;
//! A later pass announces each message so often, if that share allows it.
constexpr double later_rounds = 8;
/*!
 * An outage that recurs with the passes would hide a mode of few frames for ever, so after this
 * many the order rotates. Not after each: whoever joins just before then hears some modes twice.
 */
constexpr uint64_t passes_in_one_order = 2;

std::vector<uint64_t> lengths_of(const std::vector<link_message>& messages)
{
    std::vector<uint64_t> lengths;
    for (const link_message& message : messages)
        lengths.push_back(message.label.length);
    return lengths;
}

//! The frames that send some files, of which it needs only the identities and names.
class timetable
{
public:
    timetable(const schedule& schedule, const std::vector<link_message>& messages)
        : layout(pass_layout::holding(schedule, lengths_of(messages)))
    {
        constexpr size_t room = version2::most_scheduled_notice_bytes;
        bytes all;
        put(all, fingerprint_of(schedule), 4);
        put(all, layout.length(), 3);
        double round = 0;
        for (const int message : version2::messages_sent(schedule)) {
            put_identity(all, messages[message - 1].label);
            const bytes& next = d_announcements.emplace_back(
                announcement_of(message, messages[message - 1], version2::most_notice_bytes));
            if (d_opening.empty() || d_opening.back().size() + next.size() > room)
                d_opening.emplace_back();
            d_opening.back().insert(d_opening.back().end(), next.begin(), next.end());
            round += version2::frame_symbols(0, next.size()) - version2::frame_symbols(0, 0);
        }
        d_transfer = crc32(all.data(), all.size());

        for (size_t j = 0; j < layout.modes().size(); ++j)
            if (const auto& [shape, blocks, frames] = layout.modes()[j]; frames) {
                const size_t block = shape.codewords * schedule.modes()[j].design.parts().size();
                const uint64_t least = blocks / frames, longer = blocks % frames;
                d_bare_symbols += longer * version2::frame_symbols((least + 1) * block, 0) +
                                  (frames - longer) * version2::frame_symbols(least * block, 0);
            }
        const double affordable = d_bare_symbols / round;
        const double usual = usual_share * affordable;
        const double later = std::clamp(later_share * affordable, 1.0, later_rounds);
        d_first_turns = d_announcements.size() * usual;
        // Whole rounds, so that a later pass announces every message by itself.
        d_later_turns = d_announcements.size() * uint64_t(std::max(usual, later));
    }

    //! In the first pass. Only very long names make it more than the layout's.
    uint64_t frames() const { return std::max<uint64_t>(layout.frames(), d_opening.size()); }

    uint64_t symbols() const
    {
        uint64_t total = d_bare_symbols;
        for (uint64_t number = 0; number < frames(); ++number)
            total +=
                version2::frame_symbols(0, notice(number).size()) - version2::frame_symbols(0, 0);
        return total;
    }

    frame_header header(uint64_t number) const
    {
        frame_header header;
        header.transfer = d_transfer;
        header.position = position_of(number) % most_positions;
        const pass_layout::place place = layout.place_of(header.position);
        header.blocks = place.blocks;
        header.shape = layout.modes()[place.mode - 1].shape;
        header.notice = notice(number);
        header.mode = place.mode;
        header.pass_length = layout.length();
        return header;
    }

    const pass_layout layout;

private:
    uint64_t position_of(uint64_t number) const
    {
        // Steps of the golden section bring a frame to every part of a pass soonest.
        const uint64_t count = layout.frames(), order = number / count / passes_in_one_order;
        return number - number % count + (number + order * 382 % 1000 * count / 1000) % count;
    }

    bytes notice(uint64_t number) const
    {
        if (number < d_opening.size())
            return d_opening[number];
        const uint64_t pass = number / layout.frames(), count = d_announcements.size();
        const uint64_t turns = pass ? d_later_turns : d_first_turns;
        const auto before = [&](uint64_t k) { return pass * turns + k * turns / layout.frames(); };
        const uint64_t within = number % layout.frames();
        const uint64_t first = before(within), end = before(within + 1);
        bytes notice;
        // Each round starts one further on, so that regular outages cannot hide one message.
        for (uint64_t turn = first; turn < std::min(end, first + count); ++turn) {
            const bytes& next = d_announcements[(turn + first / count) % count];
            if (notice.size() + next.size() <= version2::most_scheduled_notice_bytes)
                notice.insert(notice.end(), next.begin(), next.end());
        }
        return notice;
    }

    uint32_t d_transfer;
    std::vector<bytes> d_announcements;
    //! The notices of the first frames, which between them announce every message.
    std::vector<bytes> d_opening;
    //! In a pass with no notices.
    uint64_t d_bare_symbols = 0;
    //! The announcements that a pass spreads over its frames, beside those.
    uint64_t d_first_turns, d_later_turns;
};

class carousel : public frame_source
{
public:
    carousel(const schedule& schedule, std::vector<link_message> messages, double repeat)
        : d_flows(schedule, message_numbers(schedule.messages()), std::move(messages)),
          d_timetable(schedule, d_flows.store().messages()),
          d_frames(repeated(d_timetable.frames(), repeat))
    {
        d_flows.store().refuse_changes();
    }

    payload_kind kind() const override { return payload_kind::files; }
    uint64_t frames() const override { return d_frames; }
    uint64_t pass(uint64_t number) const override { return number / d_timetable.frames(); }
    frame_header header(uint64_t number) override { return d_timetable.header(number); }

    bool read(const frame_header& header, uint32_t index, int stream, bytes& block) override
    {
        return d_flows.read(header, index, stream, block);
    }

private:
    flow_streams d_flows;
    const timetable d_timetable;
    const uint64_t d_frames;
};

class known_files : public block_store
{
public:
    known_files(const schedule& schedule, std::vector<int> knows, std::vector<link_message> known)
        : d_schedule(schedule), d_knows(std::move(knows)),
          d_flows(schedule, d_knows, std::move(known))
    {
    }

    payload_kind kind() const override { return payload_kind::files; }

    bool read(const frame_header& header, uint32_t index, int stream, bytes& block) override
    {
        return d_flows.read(header, index, stream, block);
    }

    void annotate(const frame_header& header, frame_report& report) override
    {
        for (received_block& block : report.blocks) {
            block.flow = d_schedule.modes()[header.mode - 1].flows[block.message - 1];
            block.offset =
                d_flows.offset_of(header, block.position - header.position, block.message);
        }
        // Only a wanted file has to fit the pass.
        std::vector<uint64_t> longest(d_schedule.messages(), UINT64_MAX);
        for (int message = 1; message <= d_schedule.messages(); ++message)
            if (!std::binary_search(d_knows.begin(), d_knows.end(), message))
                longest[message - 1] = d_flows.layout(header.pass_length).capacity(message);
        report_announcements(announcements_in(header.notice, longest), d_knows,
                             d_flows.store().messages(), report);
    }

private:
    const schedule d_schedule;
    const std::vector<int> d_knows;
    flow_streams d_flows;
};

} // namespace

std::shared_ptr<frame_source>
file_source(const schedule& schedule, std::vector<link_message> messages, double repeat)
{
    return std::make_shared<carousel>(schedule, std::move(messages), repeat);
}

std::shared_ptr<block_store>
file_store(const schedule& schedule, const receiver_spec& receiver, std::vector<link_message> known)
{
    return std::make_shared<known_files>(schedule, receiver.knows, std::move(known));
}

pass_extent extent_of(const schedule& schedule, const std::vector<link_message>& messages)
{
    const timetable table(schedule, messages);
    pass_extent extent{table.symbols() + version2::silence_symbols, table.frames(), {}};
    for (const auto& [shape, blocks, frames] : table.layout.modes())
        extent.modes.push_back({shape.codewords, blocks, frames});
    for (uint64_t number = table.layout.frames(); number < table.frames(); ++number) {
        const frame_header header = table.header(number);
        const size_t parts = schedule.modes()[header.mode - 1].design.parts().size();
        extent.symbols +=
            version2::frame_symbols(header.blocks * header.shape.codewords * parts, 0);
    }
    return extent;
}

} // namespace gr::indexcoding::link
