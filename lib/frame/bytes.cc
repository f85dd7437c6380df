#include "frame/bytes.h"

#include <isa-l/crc.h>

namespace gr::indexcoding::link
{

uint32_t crc32(const uint8_t* data, std::size_t size)
{
    return crc32_gzip_refl(0, data, size);
}

} // namespace gr::indexcoding::link
