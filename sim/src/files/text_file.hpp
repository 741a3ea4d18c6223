#pragma once

#include <string>
#include <string_view>

namespace fieldloom::sim {

constexpr std::size_t kMaxTextFileBytes = std::size_t{1} << 20;

/// The bytes of a file. Throws Error, at once if it is over the limit.
std::string read_file(const std::string& path);

/// The bytes of a file that Fieldloom or its tools wrote, of any size. Empty if there is none.
std::string contents_of(const std::string& path);

/// Replaces the file. Throws Error.
void write_file(const std::string& path, std::string_view bytes);

/// UTF-8 with LF line ends, from UTF-8 or UTF-16 with any line ends. Throws Error.
std::string decode_text(std::string_view bytes, const std::string& file_name);

}  // namespace fieldloom::sim
