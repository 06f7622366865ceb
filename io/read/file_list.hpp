#pragma once

#include <string>
#include <vector>

namespace cutflow {

/// The event files that a name stands for: a URL or a file itself, the sorted matches of a glob, or all that a text
/// file lists. A relative name starts at the folder, which is empty or ends in a slash. Throws a UserError for none.
std::vector<std::string> files_named(const std::string& name, const std::string& folder);

/// Whether the file is no event file but lists some, one on each line. Its name ends in .txt, .list or .lst.
bool lists_files(const std::string& path);

/// The path from the working folder, given the path from another folder.
std::string path_from(const std::string& folder, const std::string& name);

}  // namespace cutflow
