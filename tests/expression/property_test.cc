#include <rapidcheck.h>

#include "helpers.h"

namespace edgewave {
namespace {

/// A random formula, with the value and the slope in x that std::complex gives for it.
struct Known {
  std::string text;
  Complex value;
  Complex slope;
};

/// Draws from a small pool of earlier formulas, so that subexpressions repeat and registers are shared.
Known combine(const Known& a, const Known& b) {
  const std::string p = "(" + a.text + ")", q = "(" + b.text + ")";
  const Complex u = a.value, v = b.value, du = a.slope, dv = b.slope, i(0, 1);
  const Complex below = 2 + std::norm(v) + i * v.real(),
                below_slope = 2 * (conj(v) * dv).real() + i * dv.real();
  const std::vector<Known> choices{
      {p + "+" + q, u + v, du + dv},
      {p + "-" + q, u - v, du - dv},
      {p + "*" + q, u * v, du * v + u * dv},
      {p + "/(2+abs" + q + "^2+i*real" + q + ")", u / below, (du - u / below * below_slope) / below},
      {"-" + p, -u, -du},
      {p + "^2", u * u, 2.0 * u * du},
      {"conj" + p, conj(u), conj(du)},
      {"imag" + p, u.imag(), du.imag()},
      {"sin" + p, sin(u), cos(u) * du},
      {"cos" + p, cos(u), -sin(u) * du},
      {"exp(i*" + p + ")", exp(i * u), i * exp(i * u) * du},
      {"1-exp" + p, 1.0 - exp(u), -exp(u) * du},
      {"log(1+abs" + p + "^2)", std::log1p(std::norm(u)), 2 * (conj(u) * du).real() / (1 + std::norm(u))},
      {"if(t>0," + p + "," + q + ")", u, du}};
  return choices[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, choices.size()))];
}

TEST(Property, RandomFormulasAgreeWithComplexArithmetic) {
  EXPECT_TRUE(rc::check([] {
    const auto draw = [](int count) { return *rc::gen::resize(100, rc::gen::inRange(0, count)); };
    const double x = draw(200) / 100.0 - 1, y = draw(200) / 100.0 - 1, t = 0.5;
    std::vector<Known> pool{{"x", x, 1},      {"y", y, 0}, {"t", t, 0},
                            {"i", {0, 1}, 0}, {"1", 1, 0}, {"x+i*y", {x, y}, 1}};
    for (int step = 0; step < 40; ++step) {
      const int first = draw(static_cast<int>(pool.size())), second = draw(static_cast<int>(pool.size()));
      const Known known = combine(pool[first], pool[second]);
      if (std::abs(known.value) > 3 || std::abs(known.slope) > 30) continue;
      RC_LOG() << known.text << '\n';
      const Expression formula = field(known.text);
      RC_ASSERT(std::abs(formula.value({x, y, 0}, t) - known.value) < 1e-12);
      RC_ASSERT(std::abs(formula.derivative(Variable::x).value({x, y, 0}, t) - known.slope) < 1e-11);
      pool.push_back(known);
    }
  }));
}

}  // namespace
}  // namespace edgewave
