#include <cfloat>
#include <cmath>
#include <random>

#include "helpers.h"

namespace edgewave {
namespace {

const Complex i(0, 1);

class Evaluation : public OnEachInstructionSet {};
INSTANTIATE_TEST_SUITE_P(Each, Evaluation, testing::ValuesIn(supported_sets()), Evaluation::label);

struct Values {
  std::vector<double> re, im;
};

Values over(const Expression& formula, const std::vector<double>& x) {
  Values values{x, x};
  formula.evaluate({x.size(), {x.data()}, nullptr, 0.25}, values.re.data(), values.im.data());
  return values;
}

/// Every size of double, the ranges where functions change course, and the special values.
std::vector<double> hard_arguments() {
  std::vector<double> x{0,      DBL_MIN, DBL_MAX, 5e-324,       1,        709.78, 709.79,
                        710.47, 745.1,   745.9,   0x1p52 - 0.5, INFINITY, NAN};
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> unit;
  for (int k = 1; k <= 8000; ++k) {
    for (const double range : {2.0, 40.0, 760.0, 2e6}) x.push_back(range * unit(random));
    x.push_back(std::exp2(2098 * unit(random) - 1074));
    x.push_back(1 + std::exp2(-52 * unit(random)) * (unit(random) - 0.5));
    x.push_back(k * 79 * (pi / 2));
  }
  for (std::size_t k = x.size(); k-- > 0;) x.push_back(-x[k]);
  return x;
}

double error_in_ulp(double actual, long double exact) {
  const auto rounded = static_cast<double>(exact);
  if (actual == rounded || (std::isnan(actual) && std::isnan(rounded))) return 0;
  if (!std::isfinite(actual) || !std::isfinite(rounded)) return INFINITY;
  return static_cast<double>(std::abs(actual - exact) /
                             std::ldexp(1.0L, std::max(std::ilogb(rounded), -1022) - 52));
}

TEST_P(Evaluation, RealFunctionsAreGoodToAFewUnitsInTheLastPlace) {
  using Long = long double;
  struct Case {
    const char* text;
    Long (*exact)(Long);
    double ulp;
  };
  const std::vector<double> x = hard_arguments();
  for (const Case& c :
       std::vector<Case>{{"exp(x)", expl, 1.5},
                         {"exp(x) - 1", expm1l, 2.5},
                         {"sin(x)", sinl, 1.5},
                         {"cos(x)", cosl, 1.5},
                         {"cosh(x)", coshl, 2},
                         {"sinh(x)", sinhl, 3},
                         {"tanh(x)", tanhl, 3},
                         {"floor(x)", floorl, 0},
                         {"ceil(x)", ceill, 0},
                         {"sech(x)", [](Long a) { return 1 / std::cosh(a); }, 3},
                         {"log(abs(x))", [](Long a) { return std::log(std::abs(a)); }, 1.5},
                         {"log(1 + abs(x))", [](Long a) { return std::log1p(std::abs(a)); }, 1.5},
                         {"sqrt(abs(x))", [](Long a) { return std::sqrt(std::abs(a)); }, 0.51},
                         {"abs(x + 3*i)", [](Long a) { return std::hypot(a, 3.0L); }, 1.5},
                         {"abs(x)^0.3", [](Long a) { return std::pow(std::abs(a), Long{0.3}); }, 2},
                         {"abs(x)^-2.7", [](Long a) { return std::pow(std::abs(a), Long{-2.7}); }, 4}}) {
    const Values values = over(field(c.text), x);
    double worst = 0, where = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
      ASSERT_EQ(values.im[k], 0) << c.text;
      const double error = error_in_ulp(values.re[k], c.exact(x[k]));
      if (error > worst) where = x[k];
      worst = std::max(worst, error);
    }
    EXPECT_LE(worst, c.ulp) << c.text << " at " << where;
  }
}

TEST_P(Evaluation, ComplexFunctionsGiveThePrincipalValue) {
  for (const Complex z : {Complex(0.3, 0.7), {-1.5, 0.2}, {2, -3}, {0, 0.5}, {0.4, 0}, {-2.5, 0}, {2.5, 0}}) {
    const std::vector<std::pair<std::string, Complex>> cases{
        {"sqrt(Z)", sqrt(z)},        {"exp(Z)", exp(z)},
        {"ln(Z)", log(z)},           {"log2(Z)", log(z) / std::log(2.0)},
        {"log10(Z)", log10(z)},      {"sin(Z)", sin(z)},
        {"cos(Z)", cos(z)},          {"tan(Z)", tan(z)},
        {"cot(Z)", 1.0 / tan(z)},    {"sec(Z)", 1.0 / cos(z)},
        {"csc(Z)", 1.0 / sin(z)},    {"sinh(Z)", sinh(z)},
        {"cosh(Z)", cosh(z)},        {"tanh(Z)", tanh(z)},
        {"sech(Z)", 1.0 / cosh(z)},  {"csch(Z)", 1.0 / sinh(z)},
        {"coth(Z)", 1.0 / tanh(z)},  {"asin(Z)", asin(z)},
        {"acos(Z)", acos(z)},        {"atan(Z)", atan(z)},
        {"asinh(Z)", asinh(z)},      {"acosh(Z)", acosh(z)},
        {"atanh(Z)", atanh(z)},      {"(1 + 2*i)/Z", Complex(1, 2) / z},
        {"Z^-3", 1.0 / (z * z * z)}, {"Z^1.5", pow(z, 1.5)},
        {"Z^0.3", pow(z, 0.3)},      {"Z^Z", pow(z, z)},
        {"2^Z", pow(2.0, z)},        {"e^Z", exp(z)}};
    for (const auto& [text, expected] : cases) {
      std::vector<std::string> spellings{
          "(x + i*y)", "(" + std::to_string(z.real()) + " + i*" + std::to_string(z.imag()) + ")"};
      if (z.imag() == 0) spellings.emplace_back("x");
      for (const std::string& spelling : spellings) {
        std::string formula;
        for (const char c : text) formula += c == 'Z' ? spelling : std::string(1, c);
        EXPECT_TRUE(is_close(at(formula, z.real(), z.imag()), expected)) << formula << " at " << z;
      }
    }
  }
}

TEST_P(Evaluation, ErfMatchesItsPowerSeries) {
  for (const Complex z : {Complex(1, 1), {0, 2}, {-0.5, -1.5}, {0.7, 0}, {1e-9, 1e-9}}) {
    Complex series = 0, term = 2 / std::sqrt(pi) * z;
    for (int n = 0; n < 60; term *= -z * z / (n + 1.0), ++n) series += term / (2.0 * n + 1);
    EXPECT_TRUE(is_close(at("erf(x + i*y)", z.real(), z.imag()), series));
    EXPECT_TRUE(is_close(at("erfc(x + i*y)", z.real(), z.imag()), 1.0 - series));
  }
}

TEST_P(Evaluation, WhatIsRealIsExactlyReal) {
  for (const char* text : {"x^2", "y^x", "x^y", "x^41", "sqrt(y)*log(y)/asin(1/y)", "exp(sqrt(y))", "y^0.3",
                           "(-2)^2", "sech(sqrt(y))^1.7", "exp(i*x)*conj(exp(i*x))", "1/(x - x)"})
    EXPECT_EQ(at(text, -2, 3).imag(), 0) << text;
  EXPECT_EQ(at("x^y", -2, 3), -8.0);
  EXPECT_EQ(at("sqrt(x)", -4), 2.0 * i);
  EXPECT_EQ(at("log(-sqrt(x))", 1), pi * i);
  for (const char* text : {"0^2.5", "x^2.5", "x^0.3", "(x + i*y)^0.3", "x^(2 + i)", "exp(-1/sqrt(x))"})
    EXPECT_EQ(at(text), 0.0) << text;
  EXPECT_EQ(at("x^y"), 1.0);
}

TEST_P(Evaluation, UndefinedValuesAreNotHidden) {
  for (const char* text :
       {"min(x/x, 1)", "min(1, x/x)", "max(x/x, 1)", "max(1, x/x)", "sign(x/x)", "max(x + i, 1)", "0/0"})
    EXPECT_TRUE(std::isnan(at(text).real())) << text;
}

TEST_P(Evaluation, AValueDoesNotDependOnItsPlaceInTheBlock) {
  for (const char* text : {"sech(x)*exp(i*(x - 2*t))/sqrt(1 + i*t)", "sqrt(x) + sin(1e6*x) + x^0.3", "x",
                           "t; x", "x^2; x^2", "cos(t); 2", "imag(log(x + i))", "cos(x) + i*cos(x)*sin(x)"}) {
    const Expression formula = field(text);
    for (const std::size_t count : {0, 1, 7, 30, 256, 257, 1003}) {
      std::vector<double> x(count);
      for (std::size_t k = 0; k < count; ++k) x[k] = 3 * std::sin(static_cast<double>(k));
      const Values values = over(formula, x);
      for (std::size_t k = 0; k < count; ++k)
        ASSERT_EQ(Complex(values.re[k], values.im[k]), formula.value({x[k], 0, 0}, 0.25))
            << text << ", point " << k;
    }
  }
}

TEST_P(Evaluation, ReadsEachArgumentAndWritesNoMoreThanAsked) {
  const Scope scope{{Variable::x, Variable::y, Variable::z, Variable::t, Variable::r, Variable::h}, {}};
  const double digits[] = {1, 2, 3, 4, 5, 6};
  double re[4] = {0, 0, 0, -1}, im[4] = {0, 0, 0, -1};
  Expression::parse("x + 10*y + 100*z + 1000*r; t + 10*h", scope)
      .evaluate({3, {digits, digits + 1, digits + 2}, digits + 3, 7, 8}, re, im);
  EXPECT_EQ(std::vector<double>(re, re + 4), (std::vector<double>{4321, 5432, 6543, -1}));
  EXPECT_EQ(std::vector<double>(im, im + 4), (std::vector<double>{87, 87, 87, -1}));
}

}  // namespace
}  // namespace edgewave
