#pragma once

#include "fec/in_turn/block_progress.h"

#include <optional>

namespace gr::indexcoding::link
{

//! Picks the sums of a block to decode, by how far their information exceeds their code's rate.
class sum_choice
{
public:
    sum_choice(const block_progress& block, std::vector<sum_demapper>& demappers, float snr_db);

    //! The bytes of the code that holds this sum, or 0 if it is known or its terms' codes differ.
    uint32_t size_of(const message_sum& sum) const;

    //! A comfortable term of a wanted message, or else a comfortable sum beside one, or else the
    //! easiest of all. Nothing if all are hopeless.
    std::optional<bit_sum> next();
    //! Whether it will decode in a few iterations.
    bool is_comfortable(bit_sum sum) const;
    //! `first`, and the sums that would follow it, each in the form that is easiest before it.
    std::vector<bit_sum> chain_from(bit_sum first) const;

    //! Nothing more is chosen from a part that has failed, until something new is known of it.
    void failed(int part) { d_stuck[part] = true; }
    void changed(int part);

private:
    using words = std::vector<uint16_t>;
    struct step {
        bit_sum sum;
        float margin_db;
    };

    const std::vector<float>& information(int part, const words& freedom) const;
    float margin_of(bit_sum sum, const std::vector<float>& information) const;
    //! The sum with the widest margin, if the part's word had only this freedom.
    step easiest(int part, const words& freedom) const;
    const step& easiest(int part);

    const block_progress& d_block;
    std::vector<sum_demapper>& d_demappers;
    const float d_snr_db;
    //! The messages that have each size.
    std::map<uint32_t, message_sum> d_sharing;
    std::vector<bool> d_stuck;
    std::vector<std::optional<step>> d_easiest;
};

} // namespace gr::indexcoding::link
