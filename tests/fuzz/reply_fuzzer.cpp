// Reads the first line of its input as a URL and as the type or range of an HTTP reply, and the rest as its body.
// It opens no connection.
#include <array>

#include "cutflow/io/base/remote/range_reply.hpp"
#include "cutflow/io/base/url.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace cutflow;
  std::string_view body(reinterpret_cast<const char*>(data), size);
  const std::string line(body.substr(0, body.find('\n')));
  body.remove_prefix(std::min(line.size() + 1, size));
  without_credentials(line);
  path_beside(line, public_name(line));

  std::string first(10, 0), second(5, 0);
  std::array<remote::Piece, 2> pieces{{{3, first}, {20, second, 2}}};
  try {
    remote::RangeReply reply({206, true, "", {{"content-type", line}, {"content-range", line}}}, 100, pieces);
    const std::size_t step = 1 + size % 16;
    while (!body.empty() && reply.take(body.substr(0, step))) body.remove_prefix(std::min(step, body.size()));
  } catch (const UserError&) {
    return 0;
  }
  if (pieces[0].filled > first.size() || pieces[1].filled > second.size()) std::abort();
  return 0;
}
