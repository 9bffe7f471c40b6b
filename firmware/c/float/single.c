#include "bits.h"

typedef uint32_t bits_t;
#define WIDTH 32
#define FRACTION_BITS 23
#define NAME(operation, ending) __##operation##sf##ending
#define leading_zeros __builtin_clzl

static bits_t multiply_wide(bits_t a, bits_t b, bits_t *low)
{
    uint64_t product = (uint64_t)a * b;
    *low = (bits_t)product;
    return (bits_t)(product >> 32);
}

#include "arithmetic.h"

#define WIDER_BY (52 - FRACTION_BITS)

uint64_t __extendsfdf2(bits_t a)
{
    uint64_t sign = (uint64_t)(a & SIGN) << 32;
    bits_t magnitude = a & ~SIGN;
    if (magnitude == 0) return sign;
    int exponent;
    uint64_t fraction = (uint64_t)(unpack(magnitude, &exponent) & FRACTION) << WIDER_BY;
    if (exponent == MAX_EXPONENT) return sign | DOUBLE_INFINITE | fraction | (fraction != 0 ? DOUBLE_HIDDEN >> 1 : 0);
    return sign | (uint64_t)(unsigned)(exponent - BIAS + DOUBLE_BIAS) << 52 | fraction;
}

bits_t __truncdfsf2(uint64_t a)
{
    bits_t sign = (bits_t)(a >> 32) & SIGN;
    uint64_t magnitude = a & ~DOUBLE_SIGN;
    bits_t fraction = (bits_t)((a & DOUBLE_FRACTION) >> (WIDER_BY - 3));
    if (magnitude > DOUBLE_INFINITE) return sign | INFINITE | QUIET | fraction >> 3;
    bits_t sticky = ((bits_t)a & (((bits_t)1 << (WIDER_BY - 3)) - 1)) != 0;
    return round_and_pack(sign, (int)(magnitude >> 52) - DOUBLE_BIAS + BIAS, HIDDEN << 3 | fraction | sticky);
}
