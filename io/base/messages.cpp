#include "cutflow/io/base/messages.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>

namespace cutflow::messages {
namespace {

spdlog::logger& logger() {
  static spdlog::logger instance = [] {
    spdlog::logger made("cutflow", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
    made.set_pattern("%n: %^%l%$: %v");
    return made;
  }();
  return instance;
}

void log(spdlog::level::level_enum level, std::string_view text) {
  logger().log(level, spdlog::string_view_t(text.data(), text.size()));
}

}  // namespace

void info(std::string_view text) { log(spdlog::level::info, text); }
void warning(std::string_view text) { log(spdlog::level::warn, text); }
void error(std::string_view text) { log(spdlog::level::err, text); }
void be_quiet() { logger().set_level(spdlog::level::warn); }
bool is_quiet() { return !logger().should_log(spdlog::level::info); }

}  // namespace cutflow::messages
