#pragma once

#include "cutflow/core/results/result.hpp"
#include "cutflow/io/write/json/json_out.hpp"

/// What was read of one event file, in a stored result or in the metadata of a skim.
namespace cutflow {

class JsonField;

/// These two write members of the object that is open. The second writes the origins and the sums of a skim.
void put_file(JsonOut& out, const FileResult& file, const std::string& path);
void put_origins(JsonOut& out, const FileResult& file);
void put_declaration(JsonOut& out, std::string_view key, const std::optional<Declaration>& declared);

FileResult file_from(const JsonField& field);
void read_origins(const JsonField& field, FileResult& file);
std::optional<Declaration> declaration_from(const JsonField& field);

}  // namespace cutflow
