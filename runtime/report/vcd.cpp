// A dump counts time in whole numbers and keeps one value for each. So times are multiplied by the common denominator,
// and then by a power of ten that leaves room to number the steps of one instant.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "common/literal.h"
#include "runtime/report/formats.h"

namespace rtmcc::rt {
namespace {

std::optional<mpq_class> numberOf(const std::string& text) {
  const std::optional<Literal> literal = parseLiteral(text);
  const mpq_class* number = literal ? std::get_if<mpq_class>(&*literal) : nullptr;
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

/// Spaces end a name, `$` starts a keyword, and brackets select bits.
std::string identifier(std::string name) {
  for (char& letter : name) {
    if (letter == '[' || letter == ']') letter = letter == '[' ? '(' : ')';
    if (letter <= ' ' || letter > '~' || letter == '$' || letter == '\\') letter = '_';
  }
  return name;
}

class Dump {
 public:
  void add(const std::string& name, const std::vector<TraceStep>& trace, std::span<const Breach> breaches) {
    if (trace.empty()) return;
    Scope& scope = scopes_.emplace_back(Scope{name, {}});
    const bool timed =
        std::ranges::all_of(trace, [](const TraceStep& step) { return numberOf(step.time).has_value(); });
    std::vector<Moment> moments;
    for (std::size_t index = 0; index < trace.size(); ++index) {
      const TraceStep& step = trace[index];
      const auto after = [&](const mpq_class& time) {
        return Moment{time, !moments.empty() && moments.back().time == time ? moments.back().turn + 1 : 0};
      };
      const Moment now = after(timed ? *numberOf(step.time) : mpq_class(index));
      set(scope, "", "step", now, std::to_string(index));
      set(scope, "", "rule", now, index == 0 ? "start" : step.rule);
      for (const Sample& sample : step.samples) {
        static constexpr std::array groups = {"propositions", "clocks", "variables"};
        const std::optional<mpq_class> since = numberOf(sample.since);
        set(scope, groups[static_cast<std::size_t>(sample.kind)], sample.name, since ? after(*since) : now,
            sample.value);
      }
      moments.push_back(now);
    }
    if (breaches.empty()) return;
    const Breach& breach = breaches.back();
    const std::optional<mpq_class> deadline = numberOf(breach.deadline);
    const bool late = breach.kind == Breach::Kind::RanOut && deadline && *deadline < moments[breach.failed].time;
    set(scope, "", "failed", moments.front(), "false");
    set(scope, "", "failed", late ? Moment{*deadline, 0} : moments[breach.failed], "true");
  }

  std::string text() {
    const mpz_class unit = denominator_ * turns_;
    std::string out = fmt::format(
        "$version rtmcc $end\n$comment One time unit of the model is {} ns. Steps at one time follow each other by 1 "
        "ns. $end\n$timescale 1 ns $end\n",
        unit.get_str());
    std::set<std::string> taken;
    for (const Scope& scope : scopes_) out += declare(scope, taken);
    out += "$enddefinitions $end\n";
    std::map<mpz_class, std::string> stamps;
    for (const Change& change : changes_) {
      const mpq_class stamp = change.moment.time * unit + change.moment.turn;
      stamps[stamp.get_num()] += valueText(types_[change.signal], change.value) + codeOf(change.signal) + "\n";
    }
    if (stamps.empty()) return out;
    // One more stamp gives the last state a width.
    stamps[stamps.rbegin()->first + turns_];
    if (!stamps.rbegin()->first.fits_slong_p())
      fmt::print(stderr, "check: warning: the waveforms' exact times pass 2^63, which most viewers cannot read\n");
    for (const auto& [stamp, lines] : stamps) out += fmt::format("#{}\n{}", stamp.get_str(), lines);
    return out;
  }

 private:
  enum class Type : std::uint8_t { Unknown, Wire, Integer, Real, String };

  struct Moment {
    mpq_class time;
    /// How many steps came before at the same time.
    std::uint64_t turn = 0;
  };
  struct Change {
    Moment moment;
    std::size_t signal = 0;
    std::string value;
  };
  struct Scope {
    std::string name;
    /// By group and name.
    std::map<std::string, std::map<std::string, std::size_t>> signals;
  };

  static Type typeOf(const std::string& value) {
    if (value == "true" || value == "false") return Type::Wire;
    const std::optional<mpq_class> number = numberOf(value);
    if (!number) return value.empty() ? Type::Unknown : Type::String;
    return number->get_den() == 1 && number->get_num().fits_slong_p() ? Type::Integer : Type::Real;
  }

  static std::string codeOf(std::size_t signal) { return fmt::format("v{}", signal); }

  static std::string valueText(Type type, const std::string& value) {
    if (type <= Type::Wire) return value.empty() ? "x" : value == "true" ? "1" : "0";
    if (type == Type::Integer)
      return value.empty() ? "bx " : fmt::format("b{:b} ", static_cast<std::uint64_t>(std::stoll(value)));
    if (type == Type::Real) return value.empty() ? "rnan " : fmt::format("r{} ", numberOf(value)->get_d());
    std::string text = "s";
    for (const unsigned char letter : value.empty() ? "-" : value)
      text +=
          letter > ' ' && letter <= '~' && letter != '\\' ? std::string(1, letter) : fmt::format("\\{:03o}", letter);
    return text + " ";
  }

  void set(Scope& scope, const std::string& group, const std::string& name, const Moment& moment,
           const std::string& value) {
    const auto [entry, isNew] = scope.signals[group].try_emplace(name, types_.size());
    if (isNew) types_.push_back(Type::Unknown);
    Type& type = types_[entry->second];
    const Type other = typeOf(value);
    const bool clashes = std::min(type, other) == Type::Wire && type != other;
    type = clashes ? Type::String : std::max(type, other);
    denominator_ = lcm(denominator_, moment.time.get_den());
    while (turns_ <= moment.turn) turns_ *= 10;
    changes_.push_back({moment, entry->second, value});
  }

  /// Names that differ only in what an identifier cannot hold are told apart by primes.
  static std::string fresh(const std::string& name, std::set<std::string>& taken) {
    std::string unique = identifier(name);
    while (!taken.insert(unique).second) unique += '\'';
    return unique;
  }

  [[nodiscard]] std::string declare(const Scope& scope, std::set<std::string>& scopeNames) const {
    static constexpr std::array declarations = {"wire 1", "wire 1", "integer 64", "real 64", "string 1"};
    std::string out = fmt::format("$scope module {} $end\n", fresh(scope.name, scopeNames));
    for (const auto& [group, signals] : scope.signals) {
      std::set<std::string> taken;
      if (!group.empty()) out += fmt::format("$scope module {} $end\n", group);
      for (const auto& [name, signal] : signals) {
        out += fmt::format("$var {} {} {} $end\n", declarations[static_cast<std::size_t>(types_[signal])],
                           codeOf(signal), fresh(name, taken));
      }
      if (!group.empty()) out += "$upscope $end\n";
    }
    return out + "$upscope $end\n";
  }

  std::vector<Scope> scopes_;
  /// By signal: the narrowest that holds all its values.
  std::vector<Type> types_;
  std::vector<Change> changes_;
  mpz_class denominator_ = 1;
  std::uint64_t turns_ = 1;
};

}  // namespace

std::string resultsVcd(std::span<const Result> results) {
  Dump dump;
  for (const Result& result : results) {
    dump.add(result.name, result.trace, result.breaches);
    for (std::size_t index = 0; index < result.solutions.size(); ++index)
      dump.add(fmt::format("{}_solution_{}", result.name, index + 1), result.solutions[index].trace, {});
  }
  return dump.text();
}

}  // namespace rtmcc::rt
