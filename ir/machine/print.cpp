#include <fmt/format.h>

#include <array>

#include "ir/machine/machine.h"

namespace rtmcc::ir::machine {
namespace {

using namespace automata;

class Printer {
 public:
  explicit Printer(const Machine& machine) : machine_(machine), network_(machine.network) {}

  std::string run() {
    static constexpr std::array kinds{"var", "location", "const", "local"};
    for (std::size_t at = 0; at < network_.cells.size(); ++at) {
      const Cell& cell = network_.cells[at];
      line("{} {} @{} : [{},{}] = {}", kinds[static_cast<int>(cell.kind)], cell.name, at, cell.low, cell.high,
           cell.initial);
    }
    for (std::size_t at = 1; at < network_.clocks.size(); ++at) line("clock {}", network_.clocks[at]);
    for (const Channel& channel : network_.channels) {
      line("{}{}channel {} priority {}", channel.urgent ? "urgent " : "", channel.broadcast ? "broadcast " : "",
           channel.name, channel.priority);
    }
    for (const Function& function : machine_.functions) {
      if (!function.name.empty()) line("function {} = {}", function.name, text(function.body));
    }
    for (const Process& process : network_.processes) print(process);
    for (const std::vector<Party>& parties : network_.vectors) {
      std::string names;
      for (const Party& party : parties) names += " " + network_.channels[party.channel].name + (party.weak ? "?" : "");
      line("sync{}", names);
    }
    for (std::size_t at = 0; at < network_.queries.size(); ++at) print(network_.queries[at], machine_.questions[at]);
    return out_;
  }

 private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    out_ += fmt::format(format, std::forward<Arguments>(arguments)...) + "\n";
  }

  void print(const Process& process) {
    static constexpr std::array roles{"", "!", "?", "&"};
    line("\nprocess {} priority {}", process.name, process.priority);
    for (const Place& place : process.places) {
      line("  {}{}{} while {}", place.urgent ? "urgent " : "", place.committed ? "committed " : "", place.name,
           text(place.invariant));
      for (const ClockLimits& limits : place.limits)
        line("    live {}: L {}, U {}", network_.clocks[limits.clock], limits.lower, limits.upper);
      for (const Edge& edge : place.edges) {
        std::string event = edge.channel.function != 0 ? "channel " + text(edge.channel) : "tau";
        if (edge.channel.function == 0 && edge.channel.constant >= 0)
          event = network_.channels[edge.channel.constant].name;
        line("    -> {} on {}{} if {} do {}", process.places[edge.target].name, event,
             roles[static_cast<int>(edge.role)], text(edge.guard), text(edge.update));
      }
    }
  }

  void print(const Query& query, const Question& question) {
    std::vector<std::string> atoms;
    atoms.reserve(query.atoms.size());
    for (const Atom& atom : query.atoms) {
      if (atom.kind == AtomKind::Clock) {
        atoms.push_back("(" + text(atom.comparison) + ")");
      } else {
        atoms.push_back(atom.text.empty() ? text(atom.value) : atom.text);
      }
    }
    const bool refutes = query.aim == Aim::Refute || query.aim == Aim::Tightest;
    line("\nquery {} : {}\n  {} {}\n  with {} added clocks", query.name, query.text, refutes ? "checks" : "seeks",
         ir::toText(refutes ? negation(question.sought) : question.sought, atoms),
         query.dimension - network_.clocks.size());
  }

  [[nodiscard]] std::string text(Code code) const { return text(machine_.expression(code)); }

  [[nodiscard]] std::string text(const Comparison& comparison) const {
    const std::string plain =
        fmt::format("{} {} {}", network_.clocks[comparison.clock], signOf(comparison), text(comparison.bound));
    return comparison.when.function == 0 ? plain : fmt::format("({} -> {})", text(comparison.when), plain);
  }

  [[nodiscard]] std::string text(const Condition& condition) const {
    std::vector<std::string> parts;
    if (condition.test.constant != 1) parts.push_back(text(condition.test));
    for (const Comparison& comparison : condition.comparisons) parts.push_back(text(comparison));
    return parts.empty() ? "true" : fmt::format("{}", fmt::join(parts, " && "));
  }

  [[nodiscard]] std::string text(const Expr& expr) const {
    std::vector<std::string> parts;
    for (const Expr& operand : expr->operands) parts.push_back(text(operand));
    const auto first = parts.empty() ? std::nullopt : constantOf(expr->operands[0]);
    const auto cell = [&] { return first ? network_.cells[*first].name : "@" + parts[0]; };
    switch (expr->op) {
      case Op::Constant: return std::to_string(expr->value);
      case Op::Load: return cell();
      case Op::Store: return fmt::format("{} := {}", cell(), parts[1]);
      case Op::Check: return fmt::format("check[{},{}]({})", expr->range.low, expr->range.high, parts[0]);
      case Op::Require: return fmt::format("require[{},{}]({})", expr->range.low, expr->range.high, parts[0]);
      case Op::Choose: return fmt::format("({} ? {} : {})", parts[0], parts[1], parts[2]);
      case Op::Sequence: return fmt::format("{{{}}}", fmt::join(parts, "; "));
      case Op::While: return fmt::format("while {} do {}", parts[0], parts[1]);
      case Op::Call: return machine_.functions[expr->value - 1].name + "()";
      case Op::Return: return "return " + parts[0];
      case Op::Reset: return fmt::format("{} := {}", first ? network_.clocks[*first] : "clock " + parts[0], parts[1]);
      default: return fmt::format("({} {} {})", parts[0], signOf(expr->op), parts[1]);
    }
  }

  const Machine& machine_;
  const Network& network_;
  std::string out_;
};

}  // namespace

std::string toText(const Machine& machine) { return Printer(machine).run(); }

std::string layoutText(const Machine& machine) {
  const Network& network = machine.network;
  std::string text = fmt::format("discrete state: {} bytes\n", 8 * network.words);
  for (const Field& field : layoutOf(network)) {
    text += fmt::format("  word {}, bits {}-{}: {}\n", field.word, field.shift, field.shift + field.bits - 1,
                        network.cells[field.cell].name);
  }
  for (const Query& query : network.queries) {
    text += fmt::format("{}: zones of at most {} clocks, {} bytes of observer\n", query.name, query.dimension - 1,
                        query.slots);
  }
  return text;
}

}  // namespace rtmcc::ir::machine
