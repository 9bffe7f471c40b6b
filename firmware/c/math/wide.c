#include "wide.h"

#define TOP_BIT DOUBLE_SIGN
#define ROOT_BITS 61

wide __make(int is_negative, uint64_t significand, int exponent)
{
    if (significand != 0 && !(significand & TOP_BIT)) {
        int shift = __builtin_clzll(significand);
        significand <<= shift;
        exponent -= shift;
    }
    return (wide){significand, (short)exponent, (unsigned char)is_negative};
}

wide __widen(double x)
{
    uint64_t bits = bits_of(x), fraction = (bits & DOUBLE_FRACTION) << 11;
    int exponent = (int)(bits >> 52) & 0x7FF;
    if (exponent == 0) return __make(IS_NEGATIVE(x), fraction, 1 - DOUBLE_BIAS);
    return __make(IS_NEGATIVE(x), fraction | TOP_BIT, exponent - DOUBLE_BIAS);
}

wide __from_int(long value)
{
    return __make(value < 0, value < 0 ? -(unsigned long)value : (unsigned long)value, 63);
}

double __narrow(wide x)
{
    return __round_to_double(x.is_negative, x.significand, x.exponent);
}

int __to_int(wide x)
{
    if (IS_BELOW(x, -1)) return 0;
    int magnitude = (int)((((uint32_t)(x.significand >> 32) >> (30 - x.exponent)) + 1) >> 1);
    return x.is_negative ? -magnitude : magnitude;
}

wide __negate(wide x)
{
    x.is_negative ^= 1;
    return x;
}

wide __scale(wide x, int power)
{
    x.exponent += (short)power;
    return x;
}

wide __add(wide a, wide b)
{
    if (IS_ZERO(b)) return a;
    if (IS_ZERO(a)) return b;
    if (a.exponent < b.exponent || (a.exponent == b.exponent && a.significand < b.significand)) return __add(b, a);
    int shift = a.exponent - b.exponent;
    if (shift > 64) return a;
    uint64_t other = b.significand;
    unsigned guard = 0;
    if (shift > 0) {
        other >>= shift - 1;
        guard = (unsigned)other & 1;
        other >>= 1;
    }
    if (a.is_negative == b.is_negative) {
        uint64_t sum = a.significand + other;
        return sum < other ? __make(a.is_negative, TOP_BIT | sum >> 1, a.exponent + 1) : __make(a.is_negative, sum, a.exponent);
    }
    /* With the guard bit, the difference of two near numbers is exact. */
    uint64_t difference = a.significand - other;
    if (difference & TOP_BIT) return __make(a.is_negative, difference, a.exponent);
    return __make(a.is_negative && difference != 0, 2 * difference - guard, a.exponent - 1);
}

wide __sub(wide a, wide b)
{
    b.is_negative ^= 1;
    return __add(a, b);
}

wide __mul_exactly(wide a, wide b, wide *rest)
{
    uint64_t low, high = __multiply_wide(a.significand, b.significand, &low);
    int exponent = a.exponent + b.exponent + 1, is_negative = a.is_negative ^ b.is_negative;
    if (!(high & TOP_BIT)) {
        high = high << 1 | low >> 63;
        low <<= 1;
        exponent--;
    }
    if (rest) *rest = __make(is_negative, low, exponent - 64);
    else high |= low != 0;
    return (wide){high, (short)exponent, (unsigned char)is_negative};
}

wide __mul(wide a, wide b)
{
    return __mul_exactly(a, b, 0);
}

wide __div(wide a, wide b)
{
    uint64_t rest = a.significand, divisor = b.significand, quotient = 0;
    int is_less = rest < divisor, carry = 0;
    for (int bits = 64 + is_less; bits > 0; bits--) {
        quotient += quotient;
        if (carry || rest >= divisor) {
            rest -= divisor;
            quotient |= 1;
        }
        carry = (rest & TOP_BIT) != 0;
        rest += rest;
    }
    return (wide){quotient, (short)(a.exponent - b.exponent - is_less), a.is_negative ^ b.is_negative};
}

/* Digit by digit. The last bit says whether the root is exact, so that a double's rounds correctly. */
wide __root(wide x)
{
    int is_odd = x.exponent & 1;
    uint64_t digits = is_odd ? x.significand : x.significand >> 1, rest = 0, root = 0;
    if (IS_ZERO(x)) return x;
    for (int bits = ROOT_BITS; bits > 0; bits--) {
        rest = rest << 2 | digits >> 62;
        digits <<= 2;
        uint64_t trial = root << 2 | 1;
        root += root;
        if (rest >= trial) {
            rest -= trial;
            root |= 1;
        }
    }
    return __make(0, root << (64 - ROOT_BITS) | (rest != 0 ? 3 : 0), (x.exponent - is_odd) / 2);
}

wide __series(wide x, const uint64_t *terms, int stride, int count)
{
    uint64_t fraction = IS_BELOW(x, -64) ? 0 : x.significand >> (-1 - x.exponent), low;
    const uint64_t *term = terms + (count - 1) * stride;
    uint64_t sum = *term;
    while (term != terms) {
        uint64_t product = __multiply_wide(sum, fraction, &low);
        term -= stride;
        sum = x.is_negative ? *term - product : *term + product;
    }
    return __make(0, sum, 0);
}

double __domain_error(void)
{
    errno = EDOM;
    return NAN;
}

double __pole_error(int is_negative)
{
    errno = ERANGE;
    return is_negative ? -HUGE_VAL : HUGE_VAL;
}
