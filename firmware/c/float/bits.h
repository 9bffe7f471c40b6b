#ifndef BITS_H
#define BITS_H

#include <stdint.h>

#define DOUBLE_SIGN 0x8000000000000000ULL
#define DOUBLE_INFINITE 0x7FF0000000000000ULL
#define DOUBLE_HIDDEN 0x0010000000000000ULL
#define DOUBLE_FRACTION (DOUBLE_HIDDEN - 1)
#define DOUBLE_BIAS 1023

union double_bits {
    double value;
    uint64_t bits;
};

union float_bits {
    float value;
    uint32_t bits;
};

static inline uint64_t bits_of(double value)
{
    union double_bits both;
    both.value = value;
    return both.bits;
}

static inline double double_of(uint64_t bits)
{
    union double_bits both;
    both.bits = bits;
    return both.value;
}

/* Gives the high half of the product. */
uint64_t __multiply_wide(uint64_t a, uint64_t b, uint64_t *low);

/*
 * The nearest number to significand * 2^(exponent - 63), with ERANGE if it overflows or is tiny and inexact. The
 * significand is 0 or has its top bit set, and its lowest bit stands for any that were dropped.
 */
double __round_to_double(int is_negative, uint64_t significand, int exponent);
float __round_to_float(int is_negative, uint64_t significand, int exponent);

#endif
