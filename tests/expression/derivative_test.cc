#include <cmath>

#include "helpers.h"

namespace edgewave {
namespace {

Expression in_x(const std::string& text, int order) {
  Expression result = field(text);
  for (int k = 0; k < order; ++k) result = result.derivative(Variable::x);
  return result;
}

Complex difference_quotient(const Expression& formula, double x) {
  const double h = 1e-4;
  const auto f = [&](int steps) { return formula.value({x + steps * h, 0.3, 0}); };
  return (8.0 * (f(1) - f(-1)) - (f(2) - f(-2))) / (12 * h);
}

void expect_matches_differences(const std::string& text) {
  for (const double x : {-1.6, 0.4, 1.3})
    for (int order = 1; order <= 3; ++order) {
      const Complex expected = difference_quotient(in_x(text, order - 1), x);
      EXPECT_LE(std::abs(in_x(text, order).value({x, 0.3, 0}) - expected), 1e-8 * (1 + std::abs(expected)))
          << text << ", order " << order << " at " << x;
    }
}

TEST(Derivative, OfEachFunctionMatchesDifferences) {
  for (const std::string function :
       {"sqrt", "exp",  "log",  "log2", "log10", "sin",  "cos",  "tan",   "cot",   "sec",   "csc",   "asin",
        "acos", "atan", "sinh", "cosh", "tanh",  "sech", "csch", "coth",  "asinh", "acosh", "atanh", "erf",
        "erfc", "abs",  "arg",  "real", "imag",  "conj", "sign", "floor", "ceil",  "rint",  "int"})
    for (const char* argument : {"(x)", "(x^2 + y)", "(x + i*x*y)"})
      expect_matches_differences(function + argument);
}

TEST(Derivative, OfEachOperatorMatchesDifferences) {
  for (const char* text :
       {"x/(1 + x^2)", "(x + i)/(x - 2*i)", "x^x", "x^0.3", "x^-2.5", "2^x", "(x + i)^(i*x)", "(x + i)^0.3",
        "min(x, x^2, y)", "max(sin(x), y)", "atan2(x, x^2 - 1)", "avg(x, x^3)", "log(1 + x^2)", "1 - exp(-x)",
        "x > 0 ? x^3 : exp(i*x)", "(x < 1)*x^2"})
    expect_matches_differences(text);
}

TEST(Derivative, OfAPlaneWaveIsAFactorAtAnyOrder) {
  Expression wave = field("exp(i*(2*x + 3*y - z + 5*t))");
  const Complex value = wave.value({0.1, 0.2, 0.3}, 0.4);
  for (int round = 0; round < 2; ++round)
    for (const Variable variable : {Variable::x, Variable::y, Variable::z, Variable::t})
      wave = wave.derivative(variable);
  EXPECT_TRUE(is_close(wave.value({0.1, 0.2, 0.3}, 0.4), 900.0 * value));
}

TEST(Derivative, DiesAwayFarOutInsteadOfOverflowing) {
  for (const char* text :
       {"sech(x)", "tanh(x)", "1/cosh(2*x)", "1/cosh(x)^2", "cosh(x)^-0.7", "exp(-x^2)", "1/(1 + exp(x))",
        "atan(exp(x))", "exp(-exp(x))", "exp(i*x)/cosh(x)", "sech(x + i)", "1/cosh(x + i)", "coth(x)"})
    for (const int order : {1, 2}) {
      const Expression slope = in_x(text, order);
      for (int k = 3000; k <= 10000; ++k)
        ASSERT_LT(std::abs(slope.value({k / 10.0, 0, 0})), 1e-80)
            << text << ", order " << order << " at " << k / 10.0;
    }
}

TEST(Derivative, IsFiniteAtTheOriginWhereTheTrueOneIs) {
  struct Case {
    const char* text;
    double first, second;
  };
  for (const Case& c : std::vector<Case>{{"x^2", 0, 2},
                                         {"x^2.5", 0, 0},
                                         {"abs(x)^2.3", 0, 0},
                                         {"abs(x)", 0, 0},
                                         {"sech(abs(x))", 0, -1},
                                         {"max(abs(x) - 20, 0)^2", 0, 0},
                                         {"max(x - 1, 0)^1.5", 0, 0},
                                         {"sqrt(max(x - 1, 0))", 0, 0},
                                         {"exp(-(sqrt(x^2 + y^2))^2)", 0, -2},
                                         {"sech(sqrt(x^2 + y^2))", 0, -1},
                                         {"cos((4*x*x + y*y)^0.5)", 0, -4},
                                         {"sech(abs(x + i*y))", 0, -1},
                                         {"(x^2 + y^2)^1.5", 0, 0}}) {
    EXPECT_TRUE(is_close(in_x(c.text, 1).value(), c.first)) << c.text;
    EXPECT_LT(std::abs(in_x(c.text, 2).value() - c.second), 1e-14) << c.text;
  }
}

TEST(Derivative, CountsOnlyTheChosenBranch) {
  for (const char* text :
       {"if(x > 0, log(x)/x, 3*x^2)", "if(sqrt(x^2 + y^2) > 0, 1/x, 3*x^2)", "if(x + i*y, 1/x, 3*x^2)"}) {
    EXPECT_EQ(in_x(text, 1).value(), 0.0) << text;
    EXPECT_EQ(in_x(text, 2).value(), 6.0) << text;
  }
}

}  // namespace
}  // namespace edgewave
