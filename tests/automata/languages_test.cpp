// What the three input languages mean, what they refuse, and the examples.
#include <fmt/format.h>

#include <regex>

#include "tests/support/harness.h"

namespace rtmcc::test {
namespace {

using Catch::Contains;
using Expectations = std::vector<std::pair<std::string, std::string>>;

std::string escaped(const std::string& text) {
  return std::regex_replace(std::regex_replace(text, std::regex("&"), "&amp;"), std::regex("<"), "&lt;");
}

std::string label(const char* kind, const std::string& text) {
  return fmt::format("<label kind='{}'>{}</label>", kind, escaped(text));
}

std::string place(const std::string& name, const std::string& invariant = "", const std::string& extra = "") {
  return fmt::format("<location id='{0}'><name>{0}</name>{1}{2}</location>\n", name, label("invariant", invariant),
                     extra);
}

std::string edge(const std::string& from, const std::string& to, const std::string& guard, const std::string& sync = "",
                 const std::string& update = "", const std::string& select = "") {
  return fmt::format("<transition><source ref='{}'/><target ref='{}'/>{}{}{}{}</transition>\n", from, to,
                     label("select", select), label("guard", guard), label("synchronisation", sync),
                     label("assignment", update));
}

/// Its initial location is `a`.
std::string automaton(const std::string& name, const std::string& body, const std::string& parameters = "") {
  return fmt::format("<template><name>{}</name><parameter>{}</parameter>\n{}<init ref='a'/></template>\n", name,
                     escaped(parameters), body);
}

std::string document(const std::string& declarations, const std::string& templates, const std::string& system) {
  return fmt::format("<nta><declaration>{}</declaration>\n{}<system>{}</system></nta>", escaped(declarations),
                     templates, escaped(system));
}

/// Each answer is a verdict, or the value of a question.
void expect(const std::string& file, const std::string& model, const Expectations& expectations,
            Arguments arguments = {}) {
  const Workspace workspace;
  arguments.push_back(workspace.write(file, model));
  for (const auto& [query, answer] : expectations) arguments.insert(arguments.end(), {"-f", query});
  const Json results = workspace.results(arguments);
  for (std::size_t at = 0; at < expectations.size(); ++at) {
    INFO(results[at].dump(1));
    CHECK(results[at].value("value", results[at]["verdict"].get<std::string>()) == expectations[at].second);
  }
}

const std::string twoPlaces = place("a") + place("b");

TEST_CASE("UPPAAL's functions, records, arrays and select compute as in C", "[automata]") {
  const std::string declarations = R"(
    typedef int[1,3] id_t;
    typedef struct { int[0,9] n; bool seen[id_t]; } record_t;
    const int squares[id_t] = {1, 4, 9};
    record_t r = {2, {false, true, false}}, s;
    int total;
    int factorial(int n) { int f = 1; do f *= n--; while (n > 1); return f; }
    int sorted[factorial(3) / 2] = {7, -2, 5};
    void swap(int &x, int &y) { int t = x; x = y; y = t; }
    void sort() { int i; for (i = 0; i < 2; i++) for (j : int[0,1]) if (sorted[j] > sorted[j + 1]) swap(sorted[j], sorted[j + 1]); }
    record_t marked(record_t old, id_t i) { old.seen[i] = true; old.n = squares[i]; return old; }
    int minus(int x, int y) { return x - y; })";
  const std::string step =
      edge("a", "b", "!r.seen[i]", "", "s = marked(r, i), sort(), total = sum (k : id_t) squares[k]", "i : id_t");
  expect("m.xml", document(declarations, automaton("P", twoPlaces + step), "system P;"),
         {{"A[] P.b imply sorted[0] == -2 && sorted[1] == 5 && sorted[2] == 7 && total == 14", "holds"},
          {"A[] r.n == 2 && r != s && (exists (i : id_t) r.seen[i])", "holds"},
          {"E<> s.n == 4", "violated"},
          {"E<> s.n == 9 && s.seen[3] && s.seen[2] && !s.seen[1]", "holds"},
          {"A[] minus(minus(9, 2), minus(4, 3)) == 6 && -7 / 2 == -3 && (1 << 3 | 1) == 9 && (2 >? 5) == 5", "holds"},
          {"sup: s.n", "9"},
          {"inf{P.b}: s.n", "1"}});
}

TEST_CASE("a broadcast moves exactly the receivers whose guards hold", "[automata]") {
  const std::string templates =
      automaton("S", twoPlaces + edge("a", "b", "", "c!", "y = 0")) +
      automaton("R", twoPlaces + edge("a", "b", "x >= k", "c?", "n = n * 10 + k"), "const int[1,2] k");
  expect("m.xml", document("broadcast chan c; clock x, y; int n;", templates, "system S, R;"),
         {{"E<> S.b && R(1).a && R(2).a", "holds"},
          {"E<> R(1).a && R(2).b", "violated"},
          {"A[] R(2).b imply n == 12", "holds"},
          {"sup{S.b && y == 0 && R(2).a}: x", "2"},
          {"inf{R(2).b}: x", "2"},
          {"sup: x", "inf"},
          {"[] (c! -> y == 0)", "holds"}});
}

TEST_CASE("`broadcast` reaches the channels of a named array type", "[automata]") {
  expect("m.xml",
         document("typedef chan pair[2]; broadcast pair c;", automaton("S", twoPlaces + edge("a", "b", "", "c[1]!")),
                  "system S;"),
         {{"E<> S.b", "holds"}});
}

TEST_CASE("each branch of a choice between clocks keeps what is added to it", "[automata]") {
  expect("m.xml",
         document("clock x, y; bool first;", automaton("P", twoPlaces + edge("a", "b", "(first ? x : y + 3) >= 5")),
                  "system P;"),
         {{"inf{P.b}: y", "2"}});
}

TEST_CASE("the divisions of a bound are exact wherever they stand", "[automata]") {
  expect(
      "m.xml",
      document("clock x;", automaton("P", place("a", "x <= 3") + place("b") + edge("a", "b", "x == 3")), "system P;"),
      {{"<>[0,(3/2) * 2] P.b", "holds"}, {"<>[0,3/2 + 3/2] P.b", "holds"}, {"<>[0,3/2 + 4/3] P.b", "violated"}});
}

TEST_CASE("functions that call one another forty deep in both branches compile", "[automata]") {
  std::string functions = "clock x; bool b; void f0() { x = 0; }";
  for (int level = 1; level <= 40; ++level)
    functions += fmt::format("void f{0}() {{ if (b) f{1}(); else f{1}(); }}", level, level - 1);
  expect("m.xml", document(functions, automaton("P", twoPlaces + edge("a", "b", "x > 1", "", "f40()")), "system P;"),
         {{"inf{P.b}: x", "0"}});
}

TEST_CASE("a state of many words keeps every variable", "[automata]") {
  expect("m.xml",
         document("int[0,255] v[100], n;", automaton("P", place("a") + edge("a", "a", "n < 100", "", "v[n] = n, n++")),
                  "system P;"),
         {{"sup: sum (i : int[0,99]) v[i]", "4950"}});
}

TEST_CASE("the limit on loops holds for each step of a trace, not for all of them", "[automata]") {
  const Workspace workspace;
  const std::string model = document("int n; void step() { int i; for (i = 0; i < 10; i++) n++; }",
                                     automaton("P", place("a") + edge("a", "a", "n < 200", "", "step()")), "system P;");
  const Json result =
      workspace.results({workspace.write("m.xml", model), "-f", "A[] n < 200"}, {"--max-rewrites", "100"})[0];
  CHECK(result["trace"].size() == 21);
}

TEST_CASE("urgent channels stop time and committed locations go first", "[automata]") {
  const std::string templates =
      automaton("P", place("a") + place("b", "", "<committed/>") + place("c") + place("d") +
                         edge("a", "b", "", "", "x = 0, on = true") + edge("b", "c", "") + edge("c", "d", "", "u!")) +
      automaton("Q", twoPlaces + edge("a", "b", "", "u?")) + automaton("T", twoPlaces + edge("a", "b", "on"));
  expect("m.xml", document("urgent chan u; clock x; bool on;", templates, "system P, Q, T;"),
         {{"E<> P.c && x > 0", "violated"},
          {"E<> P.b && T.b", "violated"},
          {"E<> P.c && T.b", "holds"},
          {"P.b --> Q.b", "holds"},
          {"A<> P.b", "violated"}});
}

TEST_CASE("a step of higher priority blocks others only while it is enabled", "[automata]") {
  const std::string templates = automaton("Low", twoPlaces + edge("a", "b", "x >= 1", "low!", "y = 0")) +
                                automaton("High", twoPlaces + edge("a", "b", "x >= 2 && x <= 3", "high!"));
  const Expectations expectations{{"E<> Low.b && High.a && y == 0 && x >= 2 && x <= 3", "violated"},
                                  {"E<> Low.b && High.a && y == 0 && x > 3", "holds"},
                                  {"E<> Low.b && x < 2", "holds"}};
  const std::string declarations = "broadcast chan low, high; clock x, y;";
  expect("m.xml", document(declarations + "chan priority low < high;", templates, "system Low, High;"), expectations);
  expect("m.xml", document(declarations, templates, "system Low < High;"), expectations);
}

TEST_CASE("references, partial instances and arrays of clocks", "[automata]") {
  const std::string body =
      place("a", "t[i] <= i + 1") + place("b") + edge("a", "b", "t[i] > i", "", "count++, i = 1 - i, t[i] = 5");
  expect("m.xml",
         document("clock t[2]; int[0,2] n;", automaton("P", body, "int[0,1] i, int[0,2] &count"),
                  "Q(const int[1,1] k) = P(k, n); system Q;"),
         {{"sup{Q(1).a}: t[0]", "2"}, {"inf{n == 1}: t[0], t[1]", "5, 1"}, {"A<> n == 1", "holds"}});
}

TEST_CASE("UPPAAL's liveness counts Zeno runs and MTL does not", "[automata]") {
  const std::string body = place("a", "x <= 3") + place("b") + edge("a", "a", "") + edge("a", "b", "x > 1");
  const std::string model = document("clock x;", automaton("P", body), "system P;");
  expect("m.xml", model,
         {{"A<> P.b", "violated"},
          {"<> P.b", "holds"},
          {"<>[0,?] P.b", "3"},
          {"[][0,?] P.a", "1"},
          {"<>[0,5/2] P.b", "violated"},
          {"<>[0,?] False", "inf"},
          {"<>{> 1} P.b", "holds"},
          {"<>{>= 2} P.b", "violated"},
          {"<>[2,inf) P.b", "holds"},
          {"O{<= 3} P.b", "holds"}});
  expect("m.xml", model, {{"<> P.b", "violated"}, {"[][0,?] P.a", "2"}}, {"--tick", "def 1"});
  expect("m.xml", model, {{"<> P.b", "holds"}}, {"--tick", "def 1", "--paths", "divergent"});
  expect("m.xml", model, {{"[] P.a", "holds"}, {"<>[0,2] P.b", "holds"}}, {"--time-bound", "1"});
}

TEST_CASE("a value out of range fails in UPPAAL and disables the edge in TChecker", "[automata]") {
  const Workspace workspace;
  const std::string model =
      document("int[0,2] n;", automaton("P", place("a") + edge("a", "a", "", "", "n++")), "system P;");
  const Outcome outcome = workspace.rtmcc({workspace.write("m.xml", model), "-f", "A[] n < 9", "--run"});
  CHECK(outcome.code == 4);
  CHECK_THAT(outcome.errors, Contains("m.xml:4:") && Contains("the value 3 is outside the range [0,2]"));
  expect("m.tck", "system:s\nevent:e\nint:1:0:2:0:n\nprocess:P\nlocation:P:a{initial:}\nedge:P:a:a:e{do:n=n+1}\n",
         {{"sup: n", "2"}});
}

TEST_CASE("TChecker's weak parties join when they can", "[automata]") {
  expect("m.tck", R"(system:s
event:e
event:t
int:1:0:99:0:n
process:P
location:P:a{initial:}
location:P:b{labels:done}
edge:P:a:b:e{do:local i=0; while i<3 do i=i+1; n=n+i end}  # 1 + 2 + 3
process:Q
location:Q:a{initial:}
location:Q:b
location:Q:c
edge:Q:a:b:t
edge:Q:b:c:e{do:if n==6 then n=(if 0 then 1 else 7) else nop end}
sync:Q@e?:P@e
)",
         {{"E<> done && Q.a && n == 6", "holds"}, {"A[] Q.c imply n == 7", "holds"}, {"[] (e! -> ~ Q.b)", "holds"}});
}

TEST_CASE("what automata cannot do is refused by name, with its place", "[automata]") {
  const auto [invariant, query, message] = GENERATE(table<std::string, std::string, std::string>({
      {"x' == 0", "A[] true", "m.xml:3:56: error: stopwatches"},
      {"x - y < 2", "A[] true", "m.xml:3:56: error: diagonal constraints"},
      {"x < 1 && z < 2", "A[] true", "m.xml:3:76: error: `z` is not declared"},
      {"x < 1 || y < 2", "A[] true", "an invariant cannot offer a choice"},
      {"", "Pr[<=5](<> P.a)", "-f:1:1: error: statistical queries"},
      {"", "control: A<> P.a", "-f:1:1: error: games"},
      {"", "[] <>[1,2] P.a", "--tick def 1"},
  }));
  const Workspace workspace;
  const std::string model = document("clock x, y;", automaton("P", place("a", invariant)), "system P;");
  const Outcome outcome = workspace.rtmcc({workspace.write("m.xml", model), "-f", query, "--emit=ir"});
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.errors, Contains(message));
}

TEST_CASE("the XML reader expands no entity that a document declares", "[automata]") {
  const Workspace workspace;
  const std::string doctype =
      fmt::format("<!DOCTYPE nta [<!ENTITY more SYSTEM '{}'>]>", workspace.write("more.txt", "int n;"));
  const std::string model = doctype + "<nta><declaration>&more;</declaration>" + automaton("P", place("a")) +
                            "<system>system P;</system></nta>";
  const Outcome outcome = workspace.rtmcc({workspace.write("m.xml", model), "--emit=ir"});
  CHECK(outcome.code == 2);
  CHECK_THAT(outcome.errors, Contains("did not expect `&`"));
}

TEST_CASE("the three-state automaton has its verdict and its quotient", "[automata]") {
  const Workspace workspace;
  CHECK(workspace.results({source("examples/automata/three-states.ta")})[0]["verdict"] == "violated");
  REQUIRE(workspace.check({"--quotient", workspace.path("q.dot")}).code == 0);
  const std::string dot = readFile(workspace.path("q.dot"));
  const auto count = [&](const char* pattern) {
    const std::regex form(pattern);
    return std::distance(std::sregex_iterator(dot.begin(), dot.end(), form), std::sregex_iterator());
  };
  // In `a`: x < 1, x = 1, 1 < x < 2 and x >= 2. In `b`: x < 1 and x = 1. In `c` nothing tells valuations apart.
  CHECK(count(R"(\n  n\d+ \[label="P\.a)") == 4);
  CHECK(count(R"(\n  n\d+ \[label="P\.b)") == 2);
  CHECK(count(R"(\n  n\d+ \[label="P\.c)") == 1);
  CHECK(count("dashed") == 4);
  CHECK(count(R"(-> n\d+ \[label)") == 3);
}

TEST_CASE("the paper's protocols", "[automata]") {
  const Workspace workspace;
  const auto model = [&](const char* protocol) {
    return workspace.run({"/usr/bin/python3", source("examples/automata/protocol.py"), protocol, "3"}).output;
  };
  // The medium may hold a collision for the whole propagation delay.
  CHECK(workspace.results({workspace.write("csmacd.ta", model("csmacd"))})[0]["verdict"] == "holds");
  expect("csmacd.ta", model("csmacd"), {{"[] ((TRANSM1 /\\ TRANSM2) -> <>[0,?] (CD1 /\\ CD2))", "26"}});
  // A station that gets the token late sends nothing asynchronously, and the others can keep it late.
  CHECK(workspace.results({workspace.write("fddi.ta", model("fddi"))})[0]["verdict"] == "violated");
  expect("fddi.ta", model("fddi"), {{"[] ~ (ZSYNC1 /\\ ZSYNC2)", "holds"}, {"[] <> RING1", "holds"}});
}

}  // namespace
}  // namespace rtmcc::test
