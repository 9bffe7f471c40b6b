#include "wide.h"

#define SINE_TERMS 10
#define ATAN_TERMS 11

/* 64 bits of 2/pi. Bit 0 is the first after the point, and those before it are zeros. */
static uint64_t bits_of_two_over_pi(int first)
{
    if (first < 0) return first <= -64 ? 0 : bits_of_two_over_pi(0) >> -first;
    const uint32_t *words = __two_over_pi + (first >> 5);
    uint64_t bits = (uint64_t)words[0] << 32 | words[1];
    return first & 31 ? bits << (first & 31) | words[2] >> (32 - (first & 31)) : bits;
}

/*
 * Takes the nearest multiple of pi/2 away, and gives its last two bits. Earlier bits of 2/pi than those used give whole
 * turns, and the 128 that are kept suffice for the double that is nearest to such a multiple.
 */
static int reduce(wide *x)
{
    if (IS_BELOW(*x, -1)) return 0;
    int first = x->exponent - 65;
    uint64_t low, middle, carried = __multiply_wide(x->significand, bits_of_two_over_pi(first + 128), &low);
    uint64_t high = __multiply_wide(x->significand, bits_of_two_over_pi(first + 64), &middle);
    __multiply_wide(x->significand, bits_of_two_over_pi(first), &low);
    middle += carried;
    high += low + (middle < carried);

    int is_past_half = (int)(high >> 61) & 1, quarters = (int)(high >> 62) + is_past_half;
    if (is_past_half) {
        high = ~high;
        middle = ~middle;
    }
    wide fraction = __add(__make(is_past_half, high << 2, -1), __make(is_past_half, middle, -63));
    wide rest = __mul(fraction, __scale(__pi, -1));
    if (x->is_negative) {
        rest = __negate(rest);
        quarters = -quarters;
    }
    *x = rest;
    return quarters;
}

wide __sin_near_zero(wide x, int quarters)
{
    wide square = __negate(__mul(x, x));
    wide result = quarters & 1 ? __series(square, __inverse_factorials, 2, SINE_TERMS + 1)
                               : __mul(x, __series(square, __inverse_factorials + 1, 2, SINE_TERMS));
    return quarters & 2 ? __negate(result) : result;
}

static double sine(double x, int shift)
{
    if (!IS_FINITE(x)) return IS_NAN(x) ? x : __domain_error();
    wide angle = __widen(x);
    int quarters = reduce(&angle);
    return __narrow(__sin_near_zero(angle, quarters + shift));
}

double sin(double x) { return sine(x, 0); }
double cos(double x) { return sine(x, 1); }

double tan(double x)
{
    if (!IS_FINITE(x)) return IS_NAN(x) ? x : __domain_error();
    wide angle = __widen(x);
    int quarters = reduce(&angle);
    return __narrow(__div(__sin_near_zero(angle, quarters), __sin_near_zero(angle, quarters + 1)));
}

/* For a slope from 0 to 1: the angle of the nearest quarter, and that from there on. */
static wide angle_of_slope(wide slope)
{
    int quarters = __to_int(__scale(slope, 2));
    wide near = __scale(__from_int(quarters), -2);
    if (quarters > 0) slope = __div(__sub(slope, near), __add(__one, __mul(slope, near)));
    wide rest = __mul(slope, __series(__negate(__mul(slope, slope)), __inverse_odds, 1, ATAN_TERMS));
    return quarters > 0 ? __add(__atan_of_quarters[quarters - 1], rest) : rest;
}

static double angle_of(wide y, wide x)
{
    unsigned char is_below = y.is_negative, is_left = x.is_negative;
    y.is_negative = x.is_negative = 0;
    wide angle = y;
    if (!IS_ZERO(y))
        angle = __sub(x, y).is_negative ? __sub(__scale(__pi, -1), angle_of_slope(__div(x, y))) : angle_of_slope(__div(y, x));
    if (is_left) angle = __sub(__pi, angle);
    angle.is_negative = is_below;
    return __narrow(angle);
}

double atan2(double y, double x)
{
    if (IS_NAN(x) || IS_NAN(y)) return NAN;
    if (IS_INFINITE(x) != IS_INFINITE(y)) {
        if (IS_INFINITE(x)) y = copysign(0, y);
        else x = 0;
    }
    return angle_of(__widen(y), __widen(x));
}

double atan(double x)
{
    return IS_NAN(x) ? x : angle_of(__widen(x), __one);
}

/* The other side of a right triangle whose longest is 1. */
static wide other_side(wide x)
{
    return __root(__mul(__sub(__one, x), __add(__one, x)));
}

double asin(double x)
{
    if (!(fabs(x) <= 1)) return IS_NAN(x) ? x : __domain_error();
    return angle_of(__widen(x), other_side(__widen(x)));
}

double acos(double x)
{
    if (!(fabs(x) <= 1)) return IS_NAN(x) ? x : __domain_error();
    return angle_of(other_side(__widen(x)), __widen(x));
}
