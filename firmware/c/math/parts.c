/* Functions that take a number apart, or change only its sign or exponent. */
#include <limits.h>
#include "wide.h"

#define BEYOND 4000

int __fpclassify(double x)
{
    uint64_t magnitude = MAGNITUDE(x);
    if (magnitude >= DOUBLE_INFINITE) return magnitude == DOUBLE_INFINITE ? FP_INFINITE : FP_NAN;
    return magnitude >= DOUBLE_HIDDEN ? FP_NORMAL : magnitude == 0 ? FP_ZERO : FP_SUBNORMAL;
}

int __fpclassifyf(float x)
{
    union float_bits both = {x};
    uint32_t magnitude = both.bits & 0x7FFFFFFFUL;
    if (magnitude >= 0x7F800000UL) return magnitude == 0x7F800000UL ? FP_INFINITE : FP_NAN;
    return magnitude >= 0x00800000UL ? FP_NORMAL : magnitude == 0 ? FP_ZERO : FP_SUBNORMAL;
}

int __signbit(double x) { return IS_NEGATIVE(x); }
int __fpcompare(double x, double y) { return x < y ? -1 : x > y ? 1 : x == y ? 0 : 2; }
double fabs(double x) { return double_of(MAGNITUDE(x)); }
double copysign(double x, double y) { return double_of(MAGNITUDE(x) | (bits_of(y) & DOUBLE_SIGN)); }
double fmax(double x, double y) { return IS_NAN(x) || x < y || (x == y && IS_NEGATIVE(x)) ? y : x; }
double fmin(double x, double y) { return IS_NAN(x) || x > y || (x == y && IS_NEGATIVE(y)) ? y : x; }
double fdim(double x, double y) { return x <= y ? 0 : x - y; }

float fabsf(float x)
{
    union float_bits both = {x};
    both.bits &= 0x7FFFFFFFUL;
    return both.value;
}

double nan(const char *tag)
{
    (void)tag;
    return NAN;
}

double frexp(double x, int *exponent)
{
    wide value = __widen(x);
    *exponent = IS_ZERO(value) || !IS_FINITE(x) ? 0 : value.exponent + 1;
    return *exponent == 0 ? x : __narrow(__scale(value, -*exponent));
}

double scalbln(double x, long exponent)
{
    int power = exponent > BEYOND ? BEYOND : exponent < -BEYOND ? -BEYOND : (int)exponent;
    return IS_FINITE(x) ? __narrow(__scale(__widen(x), power)) : x;
}

double scalbn(double x, int exponent) { return scalbln(x, exponent); }
double ldexp(double x, int exponent) { return scalbln(x, exponent); }

int ilogb(double x)
{
    if (MAGNITUDE(x) != 0 && IS_FINITE(x)) return __widen(x).exponent;
    errno = EDOM;
    return IS_INFINITE(x) ? INT_MAX : FP_ILOGB0;
}

double logb(double x)
{
    if (!IS_FINITE(x)) return fabs(x);
    return MAGNITUDE(x) == 0 ? __pole_error(1) : __widen(x).exponent;
}

double nextafter(double x, double y)
{
    if (IS_NAN(x) || IS_NAN(y) || x == y) return IS_NAN(x) ? x : y;
    if (x == 0) x = copysign(0, y);
    x = double_of((x < y) == IS_NEGATIVE(x) ? bits_of(x) - 1 : bits_of(x) + 1);
    if (!isnormal(x)) errno = ERANGE;
    return x;
}

float nexttowardf(float x, long double y)
{
    if (!(x < y || x > y)) return x != x ? x : (float)y;
    union float_bits both = {x == 0 ? (float)copysign(0, y) : x};
    if ((x < y) == (both.bits >> 31 != 0)) both.bits--;
    else both.bits++;
    if (!isnormal(both.value)) errno = ERANGE;
    return both.value;
}
