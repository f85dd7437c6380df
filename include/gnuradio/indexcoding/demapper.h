#pragma once

#include <gnuradio/block.h>
#include <gnuradio/indexcoding/design.h>

namespace gr::indexcoding
{

/*!
 * \brief What the two demappers share.
 *
 * Input 0 is the symbols. The known messages follow in rising order, and last, if asked for,
 * each symbol's complex channel gain. There is one output for each wanted message.
 *
 * The noise variance is that of the complex sample, N0/Es. It can also be changed by a message
 * to the port "noise_variance", or by a tag with that key on input 0.
 *
 * The value of the tag `length_tag` is scaled from symbols to codewords. If it is empty, none is.
 */
class INDEXCODING_API demapper_base : virtual public gr::block
{
public:
    //! Throws std::invalid_argument unless the value is positive and finite.
    virtual void set_noise_variance(float noise_variance) = 0;
    virtual float noise_variance() const = 0;
};

//! Decides one receiver's wanted bits, as bytes.
class INDEXCODING_API demapper : virtual public demapper_base
{
public:
    using sptr = std::shared_ptr<demapper>;

    enum class rule {
        nearest, //!< the bits of the nearest point that the side information allows
        ml,      //!< the likelier value of each bit
    };

    static sptr make(const design& design,
                     const std::string& receiver,
                     rule rule = rule::nearest,
                     float noise_variance = 0.1f,
                     bool channel_gain = false,
                     const std::string& length_tag = "packet_len");
};

//! Gives log P(1)/P(0) for one receiver's wanted bits, as floats.
class INDEXCODING_API soft_demapper : virtual public demapper_base
{
public:
    using sptr = std::shared_ptr<soft_demapper>;

    enum class rule { exact, max_log };
    //! Whether the known messages come as bytes or as float LLRs.
    enum class side_information { bits, llr };

    static sptr make(const design& design,
                     const std::string& receiver,
                     rule rule = rule::exact,
                     float noise_variance = 0.1f,
                     bool channel_gain = false,
                     side_information side_information = side_information::bits,
                     const std::string& length_tag = "packet_len");
};

} // namespace gr::indexcoding
