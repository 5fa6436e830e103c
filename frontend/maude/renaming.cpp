#include "frontend/maude/renaming.h"

#include <algorithm>

namespace rtmcc::frontend {
namespace {

std::string replaceParameters(const std::string& name, const std::map<std::string, std::string>& parameters) {
  std::string result;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find_first_of("{},", at), name.size());
    const auto found = at > 0 ? parameters.find(name.substr(at, end - at)) : parameters.end();
    result += found != parameters.end() ? found->second : name.substr(at, end - at);
    result += name.substr(end, 1);
    at = end + 1;
  }
  return result;
}

std::vector<std::string> textsOf(const std::vector<Token>& tokens) {
  std::vector<std::string> texts;
  texts.reserve(tokens.size());
  for (const Token& token : tokens) texts.push_back(token.text);
  return texts;
}

NamedTerm substitute(const NamedTerm& body, const std::vector<NamedTerm>& variables,
                     const std::vector<NamedTerm>& values) {
  if (body.kind == ir::TermNode::Kind::Variable) {
    const auto found = std::ranges::find(variables, body.name, &NamedTerm::name);
    return found != variables.end() ? values[static_cast<std::size_t>(found - variables.begin())] : body;
  }
  NamedTerm result = body;
  for (NamedTerm& argument : result.arguments) argument = substitute(argument, variables, values);
  return result;
}

class Renamer {
 public:
  Renamer(const Renaming& renaming, const ir::Signature* signature) : renaming_(renaming), signature_(signature) {}

  [[nodiscard]] bool changed() const { return changed_; }

  void rename(Part& part) {
    for (Token& name : part.sorts) sort(name.text);
    for (SubsortSyntax& subsort : part.subsorts) {
      sort(subsort.lower.text);
      sort(subsort.upper.text);
    }
    for (OperatorDeclaration& declaration : part.operators) rename(declaration);
    for (ClassSyntax& declared : part.classes) {
      sort(declared.name.text);
      for (VariableSyntax& attribute : declared.attributes) {
        if (const auto* entry = find(attributeName(attribute.name.text), {attribute.sort.text}, "Attribute")) {
          attribute.name.text = splitOperatorName(entry->to).front();
        }
        sort(attribute.sort.text);
      }
    }
    for (NamedStatement& statement : part.statements) rename(statement);
  }

  void rename(NamedTerm& term) {
    for (NamedTerm& argument : term.arguments) rename(argument);
    const bool applies = term.kind == ir::TermNode::Kind::Application;
    const bool testsSort = applies && term.domain.size() == 1 && term.name == sortTestName(term.domain[0]);
    const bool namesClass = applies && term.domain.empty() && term.name == classConstant(term.range);
    const Renaming::Operator* entry = applies ? find(term.name, term.domain, term.range) : nullptr;
    for (std::string& name : term.domain) sort(name);
    sort(term.range);
    if (testsSort) term.name = sortTestName(term.domain[0]);
    if (namesClass) term.name = classConstant(term.range);
    if (entry == nullptr) return;
    if (!entry->terms) {
      term.name = entry->to;
      return;
    }
    const auto& [head, body] = *entry->terms;
    while (term.arguments.size() > head.arguments.size()) {  // A flattened associative term.
      const std::vector<NamedTerm> pair(term.arguments.end() - 2, term.arguments.end());
      term.arguments.pop_back();
      term.arguments.back() = substitute(body, head.arguments, pair);
    }
    term = substitute(body, head.arguments, term.arguments);
  }

 private:
  void sort(std::string& name) {
    const std::string renamed = renaming_.sort(name);
    changed_ = changed_ || renamed != name;
    name = renamed;
  }

  const Renaming::Operator* find(const std::string& name, const std::vector<std::string>& domain,
                                 const std::string& range) {
    for (const Renaming::Operator& entry : renaming_.operators) {
      if (signature_ == nullptr || entry.from != name) continue;
      if (entry.profile &&
          resolveOperator(*signature_, name, textsOf(entry.profile->domain), entry.profile->range.text) !=
              resolveOperator(*signature_, name, domain, range)) {
        continue;
      }
      changed_ = true;
      return &entry;
    }
    return nullptr;
  }

  void rename(OperatorDeclaration& declaration) {
    ProfileSyntax& profile = declaration.profile;
    const bool namesClass = profile.domain.empty() && declaration.name.text == classConstant(profile.range.text);
    const auto* entry = find(declaration.name.text, textsOf(profile.domain), profile.range.text);
    for (Token& name : profile.domain) sort(name.text);
    sort(profile.range.text);
    if (namesClass) declaration.name.text = classConstant(profile.range.text);
    if (declaration.attributes.identity) rename(*declaration.attributes.identity);
    if (entry == nullptr || entry->terms) return;
    declaration.name.text = entry->to;
    declaration.attributes.precedence = entry->syntax.precedence;
    declaration.attributes.gather = entry->syntax.gather;
  }

  void rename(NamedStatement& statement) {
    rename(statement.left);
    if (statement.right) rename(*statement.right);
    sort(statement.sort);
    for (NamedCondition& condition : statement.conditions) {
      rename(condition.subject);
      if (condition.other) rename(*condition.other);
      sort(condition.sort);
    }
    if (const auto label = renaming_.labels.find(statement.label); label != renaming_.labels.end()) {
      statement.label = label->second;
      changed_ = true;
    }
  }

  const Renaming& renaming_;
  const ir::Signature* signature_;
  bool changed_ = false;
};

}  // namespace

void Renaming::add(const MappingSyntax& mapping) {
  const std::string& from = mapping.from.text;
  const std::string& to = mapping.to.text;
  const auto places = static_cast<std::size_t>(std::ranges::count(to, '_'));
  switch (mapping.kind) {
    case MappingSyntax::Kind::Sort: sorts[from] = to; break;
    case MappingSyntax::Kind::Label: labels[from] = to; break;
    case MappingSyntax::Kind::Attribute:
      operators.push_back({attributeName(from), {}, attributeName(to), parseAttributes({}, 1, false), {}});
      operators.back().syntax.gather = "&";
      break;
    case MappingSyntax::Kind::Operator:
      operators.push_back({from, mapping.profile, to, parseAttributes(mapping.attributes, places, false), {}});
      break;
    case MappingSyntax::Kind::OperatorToTerm:
      throw ir::InputError(mapping.from.location, "only a view can map an operator to a term");
  }
}

std::string Renaming::sort(const std::string& name) const {
  if (name.starts_with('[')) return "[" + sort(name.substr(1, name.size() - 2)) + "]";
  const auto found = sorts.find(name);
  return found != sorts.end() ? found->second : replaceParameters(name, parameters);
}

std::shared_ptr<const Part> rename(const std::shared_ptr<const Part>& part, const Renaming& renaming,
                                   const ir::Signature& signature, const std::string& mark) {
  Part copy = *part;
  Renamer renamer(renaming, &signature);
  renamer.rename(copy);
  copy.key = replaceParameters(part->key, renaming.parameters);
  if (!renamer.changed() && copy.key == part->key) return part;
  if (copy.key == part->key) copy.key += mark;
  copy.core = false;
  return std::make_shared<const Part>(std::move(copy));
}

NamedTerm renameSorts(const NamedTerm& term, const Renaming& renaming) {
  NamedTerm copy = term;
  Renamer(renaming, nullptr).rename(copy);
  return copy;
}

}  // namespace rtmcc::frontend
