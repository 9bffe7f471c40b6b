#include "wide.h"

#define ONE 0x3FF0000000000000ULL
#define HALF 0x3FE0000000000000ULL

enum direction { TO_ZERO, AWAY_FROM_ZERO, HALF_AWAY, HALF_TO_EVEN };

static double to_whole(double x, enum direction direction)
{
    uint64_t bits = bits_of(x), magnitude = bits & ~DOUBLE_SIGN;
    int exponent = (int)(magnitude >> 52) - DOUBLE_BIAS;
    if (exponent >= 52) return x;
    uint64_t unit = exponent < 0 ? ONE : DOUBLE_HIDDEN >> exponent, half = exponent < 0 ? HALF : unit >> 1;
    uint64_t fraction = exponent < 0 ? magnitude : bits & (unit - 1);
    bits -= fraction;
    int goes_away = direction == AWAY_FROM_ZERO ? fraction != 0
                    : fraction != half          ? direction != TO_ZERO && fraction > half
                    : direction == HALF_TO_EVEN ? (bits & unit) != 0
                                                : direction == HALF_AWAY;
    return double_of(goes_away ? bits + unit : bits);
}

double trunc(double x) { return to_whole(x, TO_ZERO); }
double floor(double x) { return to_whole(x, IS_NEGATIVE(x) ? AWAY_FROM_ZERO : TO_ZERO); }
double ceil(double x) { return to_whole(x, IS_NEGATIVE(x) ? TO_ZERO : AWAY_FROM_ZERO); }
double round(double x) { return to_whole(x, HALF_AWAY); }
double rint(double x) { return to_whole(x, HALF_TO_EVEN); }
double nearbyint(double x) { return to_whole(x, HALF_TO_EVEN); }
long lround(double x) { return (long)round(x); }
long lrint(double x) { return (long)rint(x); }
long long llround(double x) { return (long long)round(x); }
long long llrint(double x) { return (long long)rint(x); }

double modf(double x, double *whole)
{
    *whole = trunc(x);
    return copysign(IS_INFINITE(x) ? 0 : x - *whole, x);
}

/* The exact remainder of the magnitudes, and the low bits of their quotient. */
static wide divide_magnitudes(wide x, wide y, unsigned *quotient)
{
    *quotient = 0;
    if (IS_BELOW(x, y.exponent)) return x;
    uint64_t rest = x.significand >> 1, divisor = y.significand >> 1;
    for (int steps = x.exponent - y.exponent;; steps--) {
        *quotient <<= 1;
        if (rest >= divisor) {
            rest -= divisor;
            *quotient |= 1;
        }
        if (steps == 0) return __make(0, rest, y.exponent + 1);
        rest += rest;
    }
}

static double remainder_of(double x, double y, int is_nearest, int *low_bits)
{
    unsigned quotient;
    *low_bits = 0;
    if (IS_NAN(x) || IS_NAN(y)) return NAN;
    if (IS_INFINITE(x) || MAGNITUDE(y) == 0) return __domain_error();
    if (IS_INFINITE(y)) return x;
    wide divisor = __widen(fabs(y)), rest = divide_magnitudes(__widen(fabs(x)), divisor, &quotient);
    wide to_half = __sub(__scale(divisor, -1), rest);
    if (is_nearest && (IS_ZERO(to_half) ? quotient & 1 : to_half.is_negative)) {
        rest = __sub(rest, divisor);
        quotient++;
    }
    *low_bits = IS_NEGATIVE(x) == IS_NEGATIVE(y) ? (int)(quotient & 7) : -(int)(quotient & 7);
    return __narrow(IS_NEGATIVE(x) ? __negate(rest) : rest);
}

double remquo(double x, double y, int *quotient)
{
    return remainder_of(x, y, 1, quotient);
}

double remainder(double x, double y)
{
    int quotient;
    return remainder_of(x, y, 1, &quotient);
}

double fmod(double x, double y)
{
    int quotient;
    return remainder_of(x, y, 0, &quotient);
}
