#include "cutflow/io/run/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "cutflow/io/base/messages.hpp"

namespace cutflow {
namespace {

constexpr const char* erase_line = "\r\x1B[K";

bool terminal_takes_a_bar() {
  const char* terminal = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

/// Ten times a second. The clock runs on from file to file, so that a long run over small files shows progress too.
bool time_to_draw() {
  using Clock = std::chrono::steady_clock;
  static std::atomic<Clock::time_point> last = Clock::now();
  const Clock::time_point now = Clock::now();
  if (now - last.load() < std::chrono::milliseconds(100)) return false;
  last = now;
  return true;
}

std::size_t terminal_columns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Progress::Progress(const std::string& path)
    : name_(path.substr(path.rfind('/') + 1)), wanted_(!messages::is_quiet() && terminal_takes_a_bar()) {}

Progress::~Progress() {
  if (drawn_) std::fputs(erase_line, stderr);
}

void Progress::show(double share, std::uint64_t events) {
  if (!wanted_ || !time_to_draw()) return;
  constexpr std::size_t cells = 24;
  const std::string filled(static_cast<std::size_t>(share * cells), '#');
  const std::string bar = share > 0 ? fmt::format("[{:.<{}}] {:3.0f}%  ", filled, cells, 100 * share) : "";
  const std::string line = fmt::format("{}{} events  {}", bar, events, name_);
  std::fputs(fmt::format("{}{:.{}}", erase_line, line, terminal_columns() - 1).c_str(), stderr);
  drawn_ = true;
}

}  // namespace cutflow
