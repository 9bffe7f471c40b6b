/*
 * IEEE 754 arithmetic on bit patterns, rounding to nearest with ties to even. The includer gives the type bits_t, its
 * WIDTH, FRACTION_BITS, leading_zeros, multiply_wide, and NAME, which makes the name that the compiler calls.
 */

#define SIGN ((bits_t)1 << (WIDTH - 1))
#define HIDDEN ((bits_t)1 << FRACTION_BITS)
#define FRACTION (HIDDEN - 1)
#define INFINITE (SIGN - HIDDEN)
#define QUIET (HIDDEN >> 1)
#define MAX_EXPONENT ((1 << (WIDTH - 1 - FRACTION_BITS)) - 1)
#define BIAS (MAX_EXPONENT >> 1)
/* During an operation, a significand has three more bits at its end, of which the last says if any others were set. */
#define LEADING_BIT (FRACTION_BITS + 3)

static bits_t shift_right_sticky(bits_t value, int count)
{
    if (count >= WIDTH) return value != 0;
    bits_t shifted = value >> count;
    return shifted | (shifted << count != value);
}

/* The significand's highest bit is LEADING_BIT, or the one above. */
static bits_t round_and_pack(bits_t sign, int exponent, bits_t significand)
{
    if (significand & (HIDDEN << 4)) {
        significand = significand >> 1 | (significand & 1);
        exponent++;
    }
    if (exponent >= MAX_EXPONENT) return sign | INFINITE;
    if (exponent <= 0) {
        significand = shift_right_sticky(significand, 1 - exponent);
        exponent = 1;
    }
    significand += 3 + ((unsigned char)significand >> 3 & 1);
    /* The hidden bit, and a carry out of it, add to the exponent. */
    return sign | (((bits_t)(unsigned)(exponent - 1) << FRACTION_BITS) + (significand >> 3));
}

/* Of a finite magnitude that is not 0. The result has the hidden bit set, also for a subnormal. */
static bits_t unpack(bits_t magnitude, int *exponent)
{
    *exponent = (int)(magnitude >> FRACTION_BITS);
    if (*exponent != 0) return (magnitude & FRACTION) | HIDDEN;
    int shift = leading_zeros(magnitude) - (WIDTH - 1 - FRACTION_BITS);
    *exponent = 1 - shift;
    return magnitude << shift;
}

/* The value is magnitude * 2^scale. */
static bits_t from_magnitude(bits_t sign, bits_t magnitude, int scale)
{
    if (magnitude == 0) return sign;
    int highest = WIDTH - 1 - leading_zeros(magnitude);
    int excess = highest - LEADING_BIT;
    magnitude = excess > 0 ? shift_right_sticky(magnitude, excess) : magnitude << -excess;
    return round_and_pack(sign, BIAS + highest + scale, magnitude);
}

bits_t NAME(add, 3)(bits_t a, bits_t b)
{
    if ((a & ~SIGN) < (b & ~SIGN)) {
        bits_t larger = b;
        b = a;
        a = larger;
    }
    bits_t x = a & ~SIGN, y = b & ~SIGN;
    int subtracts = ((a ^ b) & SIGN) != 0;
    if (x >= INFINITE) return x > INFINITE ? a | QUIET : subtracts && y == INFINITE ? INFINITE | QUIET : a;
    if (y == 0) return x == 0 ? a & b : a;

    int exponent, other;
    x = unpack(x, &exponent) << 3;
    y = unpack(y, &other) << 3;
    if (exponent != other) y = shift_right_sticky(y, exponent - other);
    if (!subtracts) return round_and_pack(a & SIGN, exponent, x + y);
    x -= y;
    if (x & (HIDDEN << 3)) return round_and_pack(a & SIGN, exponent, x);
    return x == 0 ? 0 : from_magnitude(a & SIGN, x, exponent - BIAS - LEADING_BIT);
}

bits_t NAME(sub, 3)(bits_t a, bits_t b)
{
    return NAME(add, 3)(a, (b & ~SIGN) > INFINITE ? b : b ^ SIGN);
}

bits_t NAME(neg, 2)(bits_t a)
{
    return a ^ SIGN;
}

bits_t NAME(mul, 3)(bits_t a, bits_t b)
{
    bits_t sign = (a ^ b) & SIGN, x = a & ~SIGN, y = b & ~SIGN;
    if (x >= INFINITE || y >= INFINITE) {
        if (x > INFINITE || y > INFINITE) return (x > INFINITE ? a : b) | QUIET;
        return x == 0 || y == 0 ? INFINITE | QUIET : sign | INFINITE;
    }
    if (x == 0 || y == 0) return sign;

    int exponent, other;
    bits_t low;
    x = unpack(x, &exponent) << (WIDTH - 1 - FRACTION_BITS);
    y = unpack(y, &other) << 4;
    bits_t high = multiply_wide(x, y, &low);
    return round_and_pack(sign, exponent + other - BIAS, high | (low != 0));
}

bits_t NAME(div, 3)(bits_t a, bits_t b)
{
    bits_t sign = (a ^ b) & SIGN, x = a & ~SIGN, y = b & ~SIGN;
    if (x > INFINITE || y > INFINITE) return (x > INFINITE ? a : b) | QUIET;
    if (x == INFINITE || y == 0) return x == y ? INFINITE | QUIET : sign | INFINITE;
    if (x == 0 || y == INFINITE) return sign;

    int exponent, other;
    x = unpack(x, &exponent);
    y = unpack(y, &other);
    bits_t quotient = 0;
    for (int bit = LEADING_BIT + 1; bit >= 0; bit--) {
        quotient += quotient;
        if (x >= y) {
            x -= y;
            quotient |= 1;
        }
        x += x;
    }
    return round_and_pack(sign, exponent - other + BIAS - 1, quotient | (x != 0));
}

static int32_t compare(bits_t a, bits_t b, int32_t unordered)
{
    bits_t x = a & ~SIGN, y = b & ~SIGN;
    if (x > INFINITE || y > INFINITE) return unordered;
    if (a == b || (x | y) == 0) return 0;
    int is_less = (a | b) & SIGN ? a > b : a < b;
    return is_less ? -1 : 1;
}

/* Each result compares with 0 as a does with b, and a NaN makes that comparison false, or true for "ne". */
int32_t NAME(eq, 2)(bits_t a, bits_t b) { return compare(a, b, 1); }
int32_t NAME(ne, 2)(bits_t a, bits_t b) { return compare(a, b, 1); }
int32_t NAME(lt, 2)(bits_t a, bits_t b) { return compare(a, b, 1); }
int32_t NAME(le, 2)(bits_t a, bits_t b) { return compare(a, b, 1); }
int32_t NAME(gt, 2)(bits_t a, bits_t b) { return compare(a, b, -1); }
int32_t NAME(ge, 2)(bits_t a, bits_t b) { return compare(a, b, -1); }
int32_t NAME(unord, 2)(bits_t a, bits_t b) { return compare(a, b, 2) == 2; }

static bits_t from_64_bits(bits_t sign, uint64_t magnitude, int scale)
{
#if WIDTH < 64
    if (magnitude >> WIDTH != 0) {
        int excess = WIDTH - leading_zeros((bits_t)(magnitude >> WIDTH));
        magnitude = magnitude >> excess | ((bits_t)magnitude << (WIDTH - excess) != 0);
        scale += excess;
    }
#endif
    return from_magnitude(sign, (bits_t)magnitude, scale);
}

bits_t NAME(floatunsi, )(uint32_t value) { return from_magnitude(0, value, 0); }
bits_t NAME(floatundi, )(uint64_t value) { return from_64_bits(0, value, 0); }

bits_t NAME(floatsi, )(int32_t value)
{
    return value < 0 ? from_magnitude(SIGN, -(uint32_t)value, 0) : from_magnitude(0, (uint32_t)value, 0);
}

bits_t NAME(floatdi, )(int64_t value)
{
    return value < 0 ? from_64_bits(SIGN, -(uint64_t)value, 0) : from_64_bits(0, (uint64_t)value, 0);
}

/* C leaves a value that does not fit undefined. These give the nearest that does. */
#define TO_INTEGER(type, bits, is_signed)                                                                            \
    int exponent = (int)((a & ~SIGN) >> FRACTION_BITS) - BIAS;                                                       \
    bits_t significand = (a & FRACTION) | HIDDEN;                                                                    \
    if (exponent < 0) return 0;                                                                                      \
    if (exponent >= bits - is_signed) return a & SIGN ? ~((type)-1 >> is_signed) : (type)-1 >> is_signed;            \
    type magnitude = exponent > FRACTION_BITS ? (type)significand << (exponent - FRACTION_BITS)                      \
                                              : (type)(significand >> (FRACTION_BITS - exponent));                   \
    return a & SIGN ? -magnitude : magnitude

uint32_t NAME(fix, si)(bits_t a) { TO_INTEGER(uint32_t, 32, 1); }
uint32_t NAME(fixuns, si)(bits_t a) { TO_INTEGER(uint32_t, 32, 0); }
uint64_t NAME(fix, di)(bits_t a) { TO_INTEGER(uint64_t, 64, 1); }
uint64_t NAME(fixuns, di)(bits_t a) { TO_INTEGER(uint64_t, 64, 0); }
