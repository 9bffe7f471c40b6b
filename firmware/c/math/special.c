/* The error and gamma functions. */
#include "wide.h"

#define STIRLING_TERMS 8
#define ZETA_TERMS 20
/* From 2^4 on, Stirling's series gives every bit. */
#define STIRLING_FROM 4
#define FRACTION_FROM 1.5
#define ERFC_VANISHES 28
#define GAMMA_OVERFLOWS 200

static wide bell(wide x)
{
    wide low, high = __mul_exactly(x, __negate(x), &low);
    return __mul(__exp(high, low, 0), __two_over_root_pi);
}

/* A series whose terms all have one sign. */
static wide erf_near_zero(wide x)
{
    wide term = x, sum = x, factor = __scale(__mul(x, x), 1);
    for (int odd = 3; !IS_BELOW(term, sum.exponent - 64); odd += 2) {
        term = __div(__mul(term, factor), __from_int(odd));
        sum = __add(sum, term);
    }
    return __mul(sum, bell(x));
}

/* A continued fraction, from its far end. */
static wide erfc_far_out(double distance)
{
    if (distance > ERFC_VANISHES) distance = ERFC_VANISHES;
    wide x = __widen(distance), fraction = x;
    for (int k = 12 + (int)(300 / (distance * distance)); k > 0; k--)
        fraction = __add(x, __div(__scale(__from_int(k), -1), fraction));
    return __scale(__div(bell(x), fraction), -1);
}

double erf(double x)
{
    if (IS_NAN(x)) return x;
    if (fabs(x) < FRACTION_FROM) return __narrow(erf_near_zero(__widen(x)));
    return copysign(__narrow(__sub(__one, erfc_far_out(fabs(x)))), x);
}

double erfc(double x)
{
    if (!IS_FINITE(x)) return IS_NAN(x) ? x : x < 0 ? 2 : 0;
    if (fabs(x) < FRACTION_FROM) return __narrow(__sub(__one, erf_near_zero(__widen(x))));
    return __narrow(x < 0 ? __sub(__scale(__one, 1), erfc_far_out(-x)) : erfc_far_out(x));
}

/* Raises x by ones until it is large, and gives the product of the values that it passed. */
static wide raise_argument(wide *x)
{
    wide product = __one;
    for (; IS_BELOW(*x, STIRLING_FROM); *x = __add(*x, __one)) product = __mul(product, *x);
    return product;
}

/* ln(gamma(x)) is (x - 1/2) ln(x) - x plus this. */
static wide stirling_rest(wide x)
{
    wide inverse = __div(__one, x);
    wide sum = __series(__negate(__mul(inverse, inverse)), __stirling_terms, 1, STIRLING_TERMS);
    return __add(__ln_root_two_pi, __mul(inverse, sum));
}

static wide minus_half(wide x)
{
    return __sub(x, __scale(__one, -1));
}

static wide gamma_of_positive(wide x)
{
    wide product = raise_argument(&x);
    return __div(__mul(__pow(x, minus_half(x)), __exp(__negate(x), stirling_rest(x), 0)), product);
}

/* ln(gamma(2 + t)), which keeps its precision near its zero. */
static wide log_gamma_near_two(wide t)
{
    return __mul(t, __add(__one_minus_euler, __mul(t, __series(__negate(t), __zeta_terms, 1, ZETA_TERMS))));
}

static wide log_gamma_of_positive(wide x)
{
    wide past_one = __sub(x, __one), past_two = __sub(past_one, __one);
    if (IS_BELOW(past_two, -2)) return log_gamma_near_two(past_two);
    if (IS_BELOW(past_one, -2)) return __sub(log_gamma_near_two(past_one), __log1p(past_one));
    if (IS_BELOW(x, STIRLING_FROM)) return __log(gamma_of_positive(x));
    return __add(__sub(__mul(minus_half(x), __log(x)), x), stirling_rest(x));
}

/* gamma(x) gamma(-x), which is -pi / (x sin(pi x)). */
static wide reflection(double x)
{
    int quarters;
    wide angle = __mul(__widen(remquo(x, 0.5, &quarters)), __pi);
    return __negate(__div(__pi, __mul(__widen(x), __sin_near_zero(angle, quarters))));
}

double tgamma(double x)
{
    if (IS_NAN(x) || x == HUGE_VAL) return x;
    if (x == 0) return __pole_error(IS_NEGATIVE(x));
    if (x < 0 && x == trunc(x)) return __domain_error();
    wide value = gamma_of_positive(__widen(fmin(fabs(x), GAMMA_OVERFLOWS)));
    return __narrow(x > 0 ? value : __div(reflection(x), value));
}

double lgamma(double x)
{
    if (!IS_FINITE(x)) return fabs(x);
    if (x <= 0 && x == trunc(x)) return __pole_error(0);
    if (x == 1) return 0;
    wide value = log_gamma_of_positive(__widen(fabs(x)));
    if (x > 0) return __narrow(value);
    wide product = reflection(x);
    product.is_negative = 0;
    return __narrow(__sub(__log(product), value));
}
