#include "runtime/terms/text.h"

#include "runtime/terms/numbers.h"

namespace rtmcc::rt {
namespace {

class View final : public TermView {
 public:
  explicit View(const Algebra& algebra) : algebra_(algebra) {}

  [[nodiscard]] const Notation* notation(Handle term) const override {
    return isLiteral(term) ? nullptr : &algebra_[symbolOf(term)].info->notation;
  }
  [[nodiscard]] std::vector<Handle> arguments(Handle term) const override {
    const Values values = algebra_.arguments(term);
    return {values.begin(), values.end()};
  }
  [[nodiscard]] std::string leafText(Handle term) const override { return rtmcc::toText(toLiteral(algebra_, term)); }

 private:
  const Algebra& algebra_;
};

}  // namespace

std::string toText(const Algebra& algebra, Value term) { return printTerm(View(algebra), term); }

std::string shortText(const Algebra& algebra, Value term, std::size_t longest) {
  std::string text = toText(algebra, term);
  if (text.size() <= longest) return text;
  const std::size_t space = text.rfind(' ', longest);
  return text.substr(0, space != std::string::npos ? space : longest) + " ...";
}

}  // namespace rtmcc::rt
