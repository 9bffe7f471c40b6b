/* x * y + z in 128 bits, rounded once. */
#include "wide.h"

/* (high * 2^64 + low) * 2^(exponent - 127) */
struct term {
    uint64_t high, low;
    int exponent, is_negative;
};

/* Bits that leave the end set the last one. */
static void lower(struct term *term, int exponent)
{
    int steps = exponent - term->exponent;
    for (steps = steps > 128 ? 128 : steps; steps > 0; steps--) {
        term->low = term->high << 63 | term->low >> 1 | (term->low & 1);
        term->high >>= 1;
    }
    term->exponent = exponent;
}

/* None of the three is 0. */
static wide multiply_add(wide x, wide y, wide z)
{
    struct term product = {.exponent = x.exponent + y.exponent + 1, .is_negative = x.is_negative != y.is_negative};
    struct term addend = {z.significand, 0, z.exponent, z.is_negative}, *a = &product, *b = &addend;
    product.high = __multiply_wide(x.significand, y.significand, &product.low);
    int exponent = 1 + (product.exponent > addend.exponent ? product.exponent : addend.exponent);
    lower(a, exponent);
    lower(b, exponent);
    if (a->high < b->high || (a->high == b->high && a->low < b->low)) {
        a = &addend;
        b = &product;
    }
    int adds = a->is_negative == b->is_negative;
    uint64_t low = adds ? a->low + b->low : a->low - b->low;
    uint64_t high = adds ? a->high + b->high + (low < a->low) : a->high - b->high - (a->low < b->low);
    if ((high | low) == 0) return __from_int(0);
    for (; !(high >> 63); exponent--) {
        high = high << 1 | low >> 63;
        low <<= 1;
    }
    return __make(a->is_negative, high | (low != 0), exponent);
}

/* Gives 0 for operands with which ordinary arithmetic is exact. */
static int fuse(double x, double y, double z, wide *result)
{
    if (!IS_FINITE(x) || !IS_FINITE(y) || x == 0 || y == 0 || !IS_FINITE(z)) return 0;
    *result = z == 0 ? __mul(__widen(x), __widen(y)) : multiply_add(__widen(x), __widen(y), __widen(z));
    return 1;
}

double fma(double x, double y, double z)
{
    wide result;
    if (fuse(x, y, z, &result)) return __narrow(result);
    return IS_FINITE(x) && IS_FINITE(y) && !IS_FINITE(z) ? z : x * y + z;
}

float fmaf(float x, float y, float z)
{
    wide result;
    if (!fuse(x, y, z, &result)) return (float)((double)x * y + z);
    return __round_to_float(result.is_negative, result.significand, result.exponent);
}
