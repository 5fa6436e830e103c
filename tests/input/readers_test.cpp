// What every reader owes its users, tried on one lamp in each language.
#include <regex>

#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;
using Edits = std::vector<std::pair<std::string, std::string>>;

std::string lamp(const std::string& extension) { return readFile(source("examples/lamp/lamp." + extension)); }

std::string replaced(std::string text, const Edits& edits) {
  for (const auto& [from, to] : edits) {
    INFO(from);
    REQUIRE(text.find(from) != std::string::npos);
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
      text.replace(at, from.size(), to);
  }
  return text;
}

/// The IR of a file under a name with a space and an accent. Properties go with the UPPAAL lamp.
Outcome irOf(const Workspace& workspace, const std::string& extension, const std::string& bytes) {
  const std::string file = workspace.write("la lumière." + extension, bytes);
  if (extension == "mtl" || extension == "q")
    return workspace.rtmcc({source("examples/lamp/lamp.xml"), "-p", file, "--emit=ir"});
  return workspace.rtmcc({file, "-p", source("examples/lamp/lamp.mtl"), "--emit=ir"});
}

/// Latin-1 text as UTF-16.
std::string wide(const std::string& text, bool bigEndian) {
  std::string bytes;
  for (const char letter : text) bytes += bigEndian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

/// Each error as `line: message`.
std::vector<std::string> errorsIn(const Outcome& outcome) {
  static const std::regex form(R"(:(\d+):\d+: error: (.*)\n +\1 \| )");
  std::vector<std::string> found;
  for (std::sregex_iterator match(outcome.errors.begin(), outcome.errors.end(), form), end; match != end; ++match)
    found.push_back((*match)[1].str() + ": " + (*match)[2].str());
  return found;
}

}  // namespace

TEST_CASE("the lamp goes off within 5 in every language") {
  const std::string extension = GENERATE("rtm", "xml", "tck", "ta", "devs");
  const Json results =
      Workspace().results({source("examples/lamp/lamp." + extension), "-p", source("examples/lamp/lamp.mtl")});
  CHECK(results[0]["verdict"] == "holds");
  CHECK(results[1]["value"] == "5");
}

TEST_CASE("every reader gives the same IR however a file was saved") {
  const std::string extension = GENERATE("rtm", "mtl", "xml", "q", "tck", "ta", "devs");
  const Workspace workspace;
  const std::string text = lamp(extension);
  const Outcome plain = irOf(workspace, extension, text);
  REQUIRE(plain.code == 0);
  const std::string commented = extension == "mtl" ? "These" : extension == "q" ? "One" : "A lamp";
  const std::string latin = replaced(text, {{commented, "caf\xE9 \x93noir\x94"}});
  // Inside XML's tags only ASCII spaces count.
  const std::string spaced = extension == "xml" ? " LONGEST" : " ";
  const auto withSpace = [&](const std::string& space) { return replaced(text, {{spaced, space + spaced.substr(1)}}); };
  const std::vector<std::string> variants = {"\xEF\xBB\xBF" + replaced(text, {{"\n", "\r\n"}}),
                                             replaced(latin, {{"\n", "\r"}}),
                                             "\xFF\xFE" + wide(latin, false),
                                             "\xFE\xFF" + wide(latin, true),
                                             wide(latin, false),
                                             text.substr(0, text.size() - 1),
                                             text + "\x1A",
                                             withSpace("\t"),
                                             withSpace("\u00A0"),
                                             withSpace("\u202F")};
  for (std::size_t index = 0; index < variants.size(); ++index) {
    const Outcome outcome = irOf(workspace, extension, variants[index]);
    INFO(extension << ", variant " << index << ": " << outcome.errors);
    CHECK(outcome.output == plain.output);
  }
}

TEST_CASE("symbols pasted from papers mean what their plain spellings do") {
  const auto [extension, plain, pasted] = GENERATE(table<std::string, std::string, std::string>({
      {"mtl", "[] (~ lit \\/ (lit /\\ Lamp.x <= 5 -> <>[1,inf) True))", "□(¬lit ∨ (lit∧Lamp.x ≤ 5→◇[1,∞) ⊤))"},
      {"q", "A[] (lit && !Lamp.Off imply Lamp.x <= 5 || Lamp.x != 7)",
       "A□ (lit ∧ ¬Lamp.Off → Lamp.x ≤ 5 ∨ Lamp.x ≠ 7)"},
      {"q", "E<> lit\nlit --> !lit", "E◇ lit\nlit ⇝ ¬lit"},
      {"xml", replaced(lamp("xml"), {{"x &gt;= 3", "!lit || x &gt;= 3"}}),
       replaced(lamp("xml"), {{"x &gt;= 3", "&#172;lit ∨ x &#x2265; 3"}})},
      {"tck", lamp("tck"), replaced(lamp("tck"), {{"<=", "≤"}, {">=", "≥"}})},
      {"ta", lamp("ta"), replaced(lamp("ta"), {{"<=", "≤"}, {"->", "→"}, {"|=", "⊨"}, {"[]", "□"}, {"~", "¬"}})},
      {"devs", lamp("devs"), replaced(lamp("devs"), {{"->", "→"}, {"inf", "∞"}})},
  }));
  const Workspace workspace;
  // The IR repeats each property as it was spaced.
  const auto compact = [&, kind = extension](const std::string& text) {
    Outcome outcome = irOf(workspace, kind, text);
    INFO(outcome.errors);
    REQUIRE(outcome.code == 0);
    std::erase(outcome.output, ' ');
    return outcome.output;
  };
  CHECK(compact(pasted) == compact(plain));
}

TEST_CASE("one run names each slip, and nothing that only follows from one") {
  const auto [extension, edits, expected] = GENERATE(table<std::string, Edits, std::vector<std::string>>({
      {"rtm",
       {{"dark : ->", "dark: ->"}, {"Time -> System", "Time ->System"}, {"R : Time", "R: Time"}},
       {"6: a space is missing next to `:` in `dark:`", "7: a space is missing next to `->` in `->System`",
        "8: a space is missing next to `:` in `R:`"}},
      {"rtm",
       {{"op dark", "po dark"}, {"vars", "varz"}},
       {"6: a declaration cannot begin with `po`", "8: a declaration cannot begin with `varz`; did you mean `var`?"}},
      {"rtm",
       {{"litFor(0) .", "litFor(0 ."}, {"T >= 3", "T>= 3"}, {"= {dark}", "= {drak}"}},
       {"10: this parenthesis is never closed", "11: unknown name `T>=`; a space may be missing: `T >=`",
        "16: unknown name `drak`; did you mean `dark`?"}},
      {"rtm",
       {{"NAT-TIME-DOMAIN .", "NAT-TIME-DOMAIN"}, {"GlobalSystem .", "GlobalSystem"}},
       {"4: a period is missing before `including`", "16: a period is missing before `eq`"}},
      {"rtm",
       {{"[push] : dark", "[push] :dark"}, {"dark if T >= 3 .", "dark if T >= 3 [nonexc] ."}},
       {"10: a space is missing after the `:` of this label",
        "11: unknown statement attribute `nonexc`; did you mean `nonexec`?"}},
      {"rtm",
       {{"{dark} .", "{dusk} ."}, {"endtm)", "endtm)\nmod B is pr LAMP . endm\nfmod C is pr NATS . endfm"}},
       {"16: unknown name `dusk`", "21: unknown module `NATS`; did you mean `NAT`?"}},
      {"rtm", {{"[ctor] .\n  op litFor", "[ctor] .op litFor"}}, {"6: a space is missing between the period and `op`"}},
      {"rtm", {{"[ctor] .\n  op litFor", "[ctor]\n  op litFor"}}, {"7: a period is missing before `op`"}},
      {"rtm", {{"[nonexec] .\n  rl", "[nonexec]\n  rl"}}, {"13: a period is missing before `rl`"}},
      {"rtm", {{"vars", "op _&_ : Time Time -> Time [id:0] . vars"}}, {"8: a space is missing after `id:`"}},
      {"mtl", {{"5] ~ lit)", "5] ~ lit"}}, {"3: this bracket is never closed"}},
      {"rtm",
       {{"= {dark} .", "= {dark}"}, {"litFor(0) .", "litFor(0)"}},
       {"11: a period is missing before `crl`", "17: a period is missing before `op`"}},
      {"rtm", {{"(tmod", "(tmdo"}}, {"2: a module cannot begin with `tmdo`; did you mean `tmod`?"}},
      {"mtl",
       {{"property fades", "proprety fades"}, {"?] ~ lit)", "?] ~ lit) U"}},
       {"3: unknown keyword `proprety`; did you mean `property`?", "4: did not expect `.` after `U`"}},
      {"mtl",
       {{"5] ~ lit) .", "5] ~ lit)"}, {"divergent .", "divergent"}},
       {"3: a period is missing before `property`", "4: a period is missing before `property`"}},
      {"mtl",
       {{"fades : [] (lit -> <>[0,5] ~ lit)", "fades: [] (lit->lit)"}, {"?] ~ lit", "?] Lamp.Oof"}},
       {"3: a space is missing next to `->` in `lit->lit`", "4: there is no `Oof` in this; did you mean `Off`?"}},
      {"q",
       {{"imply", "implies"}, {"Lamp.Off", "Lmap.Off"}},
       {"2: did not expect `implies` after `On`", "3: `Lmap` is not declared; did you mean `Lamp`?"}},
      {"xml",
       {{"= 5;", "= 5"}, {"bool lit;", "bool lit = ;"}, {"x &gt;= 3", "(x &gt;= 3"}},
       {"4: `;` is missing after `5`", "6: did not expect `;` after `=`", "20: `)` is missing after `3`"}},
      {"xml",
       {{"clock x", "clok x"}, {"push?", "psuh?"}, {"push!", "puhs!"}},
       {"9: `clok` is not declared; did you mean `clock`?", "15: `psuh` is not declared; did you mean `push`?",
        "30: `puhs` is not declared; did you mean `push`?"}},
      {"tck",
       {{"event:fade", "evnet:fade"}, {"invariant", "invarient"}, {"User@push", "Usr@push"}},
       {"4: `evnet` starts no declaration; did you mean `event`?",
        "9: unknown attribute `invarient`; did you mean `invariant`?",
        "17: no process `Usr` has been declared; did you mean `User`?"}},
      {"ta",
       {{"chan push ;", "chan push"}, {"x >= 3", "x >= >= 3"}, {"init Idle", "inti Idle"}},
       {"4: `;` is missing after `push`", "13: did not expect `>=` after `>=`",
        "17: unknown keyword `inti`; did you mean `init`?"}},
      {"ta",
       {{"{ lit }", "{ lid }"}, {"-> On ", "-> Onn"}, {"!push", "!posh"}},
       {"12: `Lamp` has no state `Onn`; did you mean `On`?", "9: `lid` is not listed after `prop`; did you mean `lit`?",
        "19: `posh` is not listed after `chan`; did you mean `push`?"}},
      {"devs",
       {{"[3, 5];", "[3, 5]"}, {"internal Idle", "internl Idle"}, {"= Light", "= = Light"}},
       {"7: `;` is missing after `]`", "15: unknown keyword `internl`; did you mean `internal`?",
        "19: did not expect `=` after `=`"}},
      {"devs",
       {{"= Person", "= Persn"}, {"-> On on", "-> Om on"}, {"lit = false", "lot = false"}},
       {"20: there is no model `Persn`; did you mean `Person`?", "8: `Lamp` has no state `Om`",
        "9: `lot` is not declared; did you mean `lit`?"}},
  }));
  const Outcome outcome = irOf(Workspace(), extension, replaced(lamp(extension), edits));
  INFO(outcome.errors);
  CHECK(outcome.code == 2);
  CHECK(errorsIn(outcome) == expected);
}

TEST_CASE("a character that only looks right is named") {
  const auto [extension, from, to, note] = GENERATE(table<std::string, std::string, std::string, std::string>({
      {"rtm", "--- A lamp", "— A lamp", "`—` (U+2014) is a typographic dash"},
      {"rtm", "T >= 3", "T ≥ 3", "`≥` cannot stand here"},
      {"rtm", "= {dark}",
       "= {\x93"
       "dark\x94}",
       "`“` (U+201C) is a typographic quote"},
      {"mtl", "~ lit)", "~ l\u00ADit)", "(U+00AD) is invisible"},
      {"mtl", "fades : [] (", "fades : G (", "in a formula, write `[]`"},
      {"mtl", "fades : []", "fades : “[]", "is a typographic quote"},
      {"mtl", "paths", "path", "this is read as a formula; did you mean `paths`?"},
      {"q", "<= 5", "<= −5", "`−` (U+2212) is a typographic minus"},
      {"xml", "<init ref=\"off\"", "<init ref=“off”", "is a typographic quote"},
      {"xml", "<init ref=\"off\"", "<init\u00A0ref=\"off\"", "is a non-breaking space"},
      {"xml", "clock x", "clock durée", "did not expect `é`; names and signs are in ASCII"},
      {"tck", "fade{", std::string("fade\0{", 6), ":11:22: error: this is not text"},
      {"tck", "x >= 3", "x >= ‘3’", "is a typographic quote"},
      {"ta", "Off -> On", "Off –> On", "is a typographic dash"},
      {"devs", "bool lit;", "bool lit；", "is a full-width character"},
  }));
  const Outcome outcome = irOf(Workspace(), extension, replaced(lamp(extension), {{from, to}}));
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.errors, Contains(note));
}

TEST_CASE("a faulty property does not shift the names of those after it") {
  const Outcome outcome = Workspace().rtmcc({source("examples/lamp/lamp.rtm"), "-f", "lot", "-f", "lit"});
  CHECK(errorsIn(outcome) == std::vector<std::string>{"1: unknown name `lot`; did you mean `lit`?"});
}

TEST_CASE("a command without its period is told so") {
  const Workspace workspace;
  CHECK(errorsIn(workspace.rtmcc({workspace.write("sums.maude", "red 1 + 1\nred 2 .\n")})) ==
        std::vector<std::string>{"2: a period is missing before `red`"});
}

TEST_CASE("a file in the wrong role is told so") {
  const Workspace workspace;
  const std::string folder = source("examples/lamp/");
  CHECK_THAT(workspace.rtmcc({folder + "lamp.rtm", folder + "lamp.mtl"}).errors, Contains("give it with -p"));
  CHECK_THAT(workspace.rtmcc({folder + "lamp.rtm", "-p", folder + "lamp.q"}).errors,
             Contains("need a model of automata"));
  CHECK(workspace.rtmcc({workspace.write("LAMP.XML", lamp("xml")), "--emit=ir"}).code == 0);
}

}  // namespace rtmcc::test
