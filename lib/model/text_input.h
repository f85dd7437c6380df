#pragma once

#include <string>

namespace gr::indexcoding
{

/*!
 * A file's text in UTF-8, from any Unicode encoding, and tidied as support/text_input.py does.
 * Throws std::invalid_argument if it cannot be read or has more than `limit` bytes.
 */
std::string read_text(const std::string& path, size_t limit);

//! Whether UTF-8 text has something besides spaces, and no control, format or private character.
bool is_printable_name(const std::string& name);

} // namespace gr::indexcoding
