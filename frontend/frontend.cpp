#include "frontend/frontend.h"

#include <algorithm>

#include "common/input_names.h"
#include "frontend/characters.h"
#include "frontend/readers.h"

namespace rtmcc::frontend {
namespace {

Origin originOf(const Request& request, const std::vector<SourcePtr>& loadedFiles) {
  Digest model;
  Digest properties;
  Digest options;
  for (const SourcePtr& source : request.models) model(source->text);
  for (const SourcePtr& source : loadedFiles) model(source->text);
  if (request.propertyFile) properties(request.propertyFile->text);
  for (const SourcePtr& formula : request.formulas) properties(formula->text);
  for (const auto& [setting, source] : request.overrides) options(setting, source->text);
  options(request.reduce, request.mutation.diagnoses, request.mutation.generatesTests);
  return {model.value, properties.value, options.value};
}

/// Each of these would be read as Maude, and fail in a way that explains nothing.
void checkRoles(const Request& request, bool isAutomata) {
  for (const SourcePtr& model : request.models) {
    if (hasExtension(model->name, propertyExtensions))
      throw ir::InputError({model}, "this is a property file, not a model; give it with -p");
    if (extensionOf(model->name) == ".xta")
      throw ir::InputError({model}, "UPPAAL's `.xta` is not supported; save the model as `.xml`");
  }
  const SourcePtr& properties = request.propertyFile;
  if (properties && extensionOf(properties->name) == ".q" && !isAutomata)
    throw ir::InputError({properties}, "UPPAAL's queries need a model of automata");
}

}  // namespace

ir::Program read(const Request& request) {
  const bool isAutomata = std::ranges::any_of(
      request.models, [](const SourcePtr& model) { return hasExtension(model->name, automataExtensions); });
  checkRoles(request, isAutomata);
  try {
    std::vector<SourcePtr> loadedFiles;
    ir::Program program = isAutomata ? automata::readAutomata(request) : readMaude(request, loadedFiles);
    program.origin = originOf(request, loadedFiles);
    return program;
  } catch (const ir::InputError& error) {
    throw withCharacterNotes(error);
  }
}

}  // namespace rtmcc::frontend
