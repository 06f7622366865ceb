#pragma once

#include <string>
#include <vector>

#include "cutflow/core/error.hpp"

namespace cutflow {

/// A range of bytes in a file that the user wrote.
struct Span {
  std::size_t offset = 0, length = 0;
};

/// An error at a Span. Diagnostics::attempt() turns it into a full message.
struct PlacedError : UserError {
  PlacedError(Span place, const std::string& message) : UserError(message), where(place) {}
  Span where;
};

/// Thrown to abandon a definition whose errors are recorded already.
struct AlreadyReported : std::exception {};

/// Collects all the errors of one file, to give them at once.
class Diagnostics {
 public:
  Diagnostics(std::string path, std::string text) : files_{{std::move(path), std::move(text)}} {}

  const std::string& path() const { return files_.front().path; }
  const std::string& text() const { return files_.front().text; }
  /// Adds a file that this one includes. Returns the offset at which the spans of that file start.
  std::size_t include(std::string path, std::string text);
  const std::string& path_at(Span where) const { return file_at(where.offset).path; }
  /// The text of the file that a span lies in, and the span's offset in it.
  std::pair<std::string_view, std::size_t> text_at(Span where) const {
    const File& file = file_at(where.offset);
    return {file.text, where.offset - file.offset};
  }

  void error(Span where, std::string message);
  void warning(Span where, std::string message);
  /// A warning that is shown with the errors too, since it may have the same cause.
  void related_warning(Span where, std::string message);

  /// Runs the action, and records a PlacedError instead of letting it through. Returns whether the action succeeded.
  template <class Action>
  bool attempt(const Action& action) {
    try {
      action();
      return true;
    } catch (const PlacedError& placed) {
      error(placed.where, placed.what());
      return false;
    } catch (const AlreadyReported&) {
      return false;
    }
  }

  /// Throws a UserError with every error, in the order of the file: its place, its cause, and the line with a caret.
  void throw_if_any() const;
  std::vector<std::string> warnings() const;
  std::size_t line_of(Span where) const;

 private:
  struct Entry {
    Span where;
    std::string message;
  };
  struct File {
    std::string path, text;
    std::size_t offset = 0;
  };

  const File& file_at(std::size_t offset) const;
  std::vector<std::string> render(std::vector<Entry> entries) const;

  std::vector<File> files_;
  std::vector<Entry> errors_, warnings_, related_;
};

}  // namespace cutflow
