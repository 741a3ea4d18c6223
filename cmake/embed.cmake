# Writes OUTPUT, which defines embedded_files() with the text of FILES, each a path from ROOT.
foreach(path ${FILES})
  file(READ ${ROOT}/${path} text)
  string(APPEND entries "      {\"${path}\", R\"embedded(${text})embedded\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"files/embedded.hpp\"

std::span<const fieldloom::sim::EmbeddedFile> fieldloom::sim::embedded_files() {
  using namespace std::string_view_literals;
  static constexpr EmbeddedFile kFiles[] = {
${entries}  };
  return kFiles;
}
")
