/*
 * The mathematical functions work with 64 significant bits and a wide exponent, and round once at the end. Without
 * floating-point hardware that costs no more than double does, and plain series then suffice for the last bit.
 */
#include <errno.h>
#include <math.h>
#include "../float/bits.h"

/* significand * 2^(exponent - 63). The significand is 0 or has its top bit set. */
typedef struct {
    uint64_t significand;
    short exponent;
    unsigned char is_negative;
} wide;

#define IS_ZERO(x) ((x).significand == 0)
/* Compares magnitudes with a power of two. */
#define IS_BELOW(x, power) (IS_ZERO(x) || (x).exponent < (power))
#define MAGNITUDE(x) (bits_of(x) & ~DOUBLE_SIGN)
#define IS_NAN(x) (MAGNITUDE(x) > DOUBLE_INFINITE)
#define IS_INFINITE(x) (MAGNITUDE(x) == DOUBLE_INFINITE)
#define IS_FINITE(x) (MAGNITUDE(x) < DOUBLE_INFINITE)
#define IS_NEGATIVE(x) ((bits_of(x) & DOUBLE_SIGN) != 0)

extern const wide __one, __pi, __ln2, __log2_e, __log10_e, __two_over_root_pi, __ln_root_two_pi, __one_minus_euler;
/* The high part has 48 bits, so that its small multiples are exact. */
extern const wide __ln2_high, __ln2_low;
/* Of 1/4, 2/4, 3/4 and 1. */
extern const wide __atan_of_quarters[];
/* For __series, times 2^63. From k = 0: 1/k!, and 1/(2k+1). From 2: (zeta(k)-1)/k. From 1: |B(2k)|/(2k(2k-1)). */
extern const uint64_t __inverse_factorials[], __inverse_odds[], __zeta_terms[], __stirling_terms[];
/* Its bits after the point, the highest first. */
extern const uint32_t __two_over_pi[];

/* An infinity is taken as 2^1024. */
wide __widen(double x);
wide __from_int(long value);
/* The significand may have any leading zeros. */
wide __make(int is_negative, uint64_t significand, int exponent);
double __narrow(wide x);
/* To the nearest integer, which must fit. */
int __to_int(wide x);

wide __negate(wide x);
wide __scale(wide x, int power);
wide __add(wide a, wide b);
wide __sub(wide a, wide b);
wide __mul(wide a, wide b);
/* The product is exactly the result plus `rest`. */
wide __mul_exactly(wide a, wide b, wide *rest);
wide __div(wide a, wide b);
wide __root(wide x);
/* The sum of terms[k * stride] * x^k for k below `count`. |x| is below 1, the terms fall, and the sum is below 2. */
wide __series(wide x, const uint64_t *terms, int stride, int count);

/* e^(high + low) * 2^twos */
wide __exp(wide high, wide low, int twos);
wide __expm1(wide x);
wide __log(wide x);
wide __log1p(wide x);
/* Of a positive x. */
wide __pow(wide x, wide y);
/* The sine of x + quarters * pi/2, for |x| up to pi/4. */
wide __sin_near_zero(wide x, int quarters);

/* These set errno, and give a NaN or an infinity. */
double __domain_error(void);
double __pole_error(int is_negative);
