#pragma once

#include <string>
#include <string_view>

namespace cutflow {

/// Whether it starts with a scheme, as in "https://". Not every scheme can be read.
bool is_url(std::string_view path);
/// In lower case. Empty for a file.
std::string scheme_of(std::string_view path);
/// The scheme, host and port of a URL.
std::string server_of(std::string_view url);
/// The same URL with another "host:port".
std::string on_host(std::string_view url, std::string_view host);

/// Fit for a message or a result: a URL loses its user, password and query, where credentials are put. A file's path
/// stays as it is.
std::string public_name(std::string_view path);
/// A text with the public name of every URL in it.
std::string without_credentials(std::string_view message);

/// The file or URL that `name` means when it is counted from the folder of `path`. A URL keeps its credentials.
std::string path_beside(const std::string& path, const std::string& name);

}  // namespace cutflow
