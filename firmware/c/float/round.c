#include <errno.h>
#include "bits.h"

static uint64_t round_magnitude(uint64_t significand, int exponent, int fraction_bits, int bias)
{
    const uint64_t half = DOUBLE_SIGN, infinite = (uint64_t)(unsigned)(2 * bias + 1) << fraction_bits;
    if (significand == 0) return 0;
    uint64_t bits = infinite;
    int is_out_of_range = 1;
    if (exponent <= bias) {
        int lacking = exponent < 1 - bias ? 1 - bias - exponent : 0;
        int dropped = 63 - fraction_bits + lacking;
        uint64_t rest = dropped > 64 ? 1 : significand << (64 - dropped);
        bits = dropped >= 64 ? 0 : significand >> dropped;
        if (rest > half || (rest == half && (bits & 1))) bits++;
        if (lacking == 0) bits += (uint64_t)(unsigned)(exponent + bias - 1) << fraction_bits;
        is_out_of_range = bits == infinite || (lacking > 0 && rest != 0);
    }
    if (is_out_of_range) errno = ERANGE;
    return bits;
}

double __round_to_double(int is_negative, uint64_t significand, int exponent)
{
    return double_of(round_magnitude(significand, exponent, 52, DOUBLE_BIAS) | (is_negative ? DOUBLE_SIGN : 0));
}

float __round_to_float(int is_negative, uint64_t significand, int exponent)
{
    union float_bits result;
    result.bits = (uint32_t)round_magnitude(significand, exponent, 23, 127) | (is_negative ? 0x80000000UL : 0);
    return result.value;
}
