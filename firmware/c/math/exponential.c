#include "wide.h"

#define EXP_TERMS 16
#define LOG_TERMS 13
#define ROOT_TWO 0xB504F333F9DE6484ULL
/* e^(2^12) is beyond every double, and its exponent still fits. */
#define MAX_POWER 12
#define BEYOND 6000
#define MAX_SQUARED 32

static const wide zero = {0, 0, 0};

/* For |x| up to ln(2)/2. */
static wide expm1_near_zero(wide x)
{
    return __mul(x, __series(x, __inverse_factorials + 1, 1, EXP_TERMS));
}

/* Takes the nearest multiple of ln(2) away, and counts it. */
static wide reduce(wide x, int *twos)
{
    int count = IS_BELOW(x, -2) ? 0 : __to_int(__mul(x, __log2_e));
    if (count == 0) return x;
    wide multiple = __from_int(count);
    *twos += count;
    return __sub(__sub(x, __mul(multiple, __ln2_high)), __mul(multiple, __ln2_low));
}

wide __exp(wide high, wide low, int twos)
{
    if (!IS_BELOW(high, MAX_POWER)) return __scale(__one, high.is_negative ? -BEYOND : BEYOND);
    wide rest = reduce(high, &twos);
    if (!IS_ZERO(low)) rest = reduce(__add(rest, low), &twos);
    return __scale(__add(__one, expm1_near_zero(rest)), twos);
}

wide __expm1(wide x)
{
    return IS_BELOW(x, -2) ? expm1_near_zero(x) : __sub(__exp(x, zero, 0), __one);
}

/* ln((1 + s) / (1 - s)) is 2s plus this. */
static wide log_tail(wide s)
{
    wide square = __mul(s, s);
    return __scale(__mul(__mul(s, square), __series(square, __inverse_odds + 1, 1, LOG_TERMS)), 1);
}

static wide log1p_near_zero(wide x)
{
    wide s = __div(x, __add(__scale(__one, 1), x));
    return __add(__scale(s, 1), log_tail(s));
}

/* Leaves x between the roots of 1/2 and 2, and gives the power of two that it took. */
static int take_twos(wide *x)
{
    int twos = x->exponent + (x->significand > ROOT_TWO);
    x->exponent -= (short)twos;
    return twos;
}

wide __log(wide x)
{
    int twos = take_twos(&x);
    return __add(__mul(__from_int(twos), __ln2), log1p_near_zero(__sub(x, __one)));
}

wide __log1p(wide x)
{
    return IS_BELOW(x, -2) ? log1p_near_zero(x) : __log(__add(__one, x));
}

static wide pow_by_squaring(wide x, int power)
{
    wide result = __one;
    for (int left = power < 0 ? -power : power; left > 0; left >>= 1) {
        if (left & 1) result = __mul(result, x);
        if (left > 1) x = __mul(x, x);
    }
    return power < 0 ? __div(__one, result) : result;
}

/* y ln(x) can be near 1,000 and is needed to 2^-58, so its large parts are kept exact. */
wide __pow(wide x, wide y)
{
    if (IS_BELOW(y, 6) && IS_BELOW(x, 100) && !IS_BELOW(x, -100)) {
        int power = __to_int(y);
        if (power <= MAX_SQUARED && power >= -MAX_SQUARED && IS_ZERO(__sub(y, __from_int(power))))
            return pow_by_squaring(x, power);
    }
    wide low, twos_low, twos = __mul_exactly(y, __from_int(take_twos(&x)), &twos_low);
    if (!IS_BELOW(twos, MAX_POWER)) return __exp(twos, zero, 0);
    int whole = __to_int(twos);
    wide from_twos = __mul(__add(__sub(twos, __from_int(whole)), twos_low), __ln2);

    wide above = __sub(x, __one), below = __add(x, __one), s = __div(above, below);
    wide product = __mul_exactly(s, below, &low);
    wide s_low = __div(__sub(__sub(above, product), low), below);
    wide rest = __mul(y, __add(__scale(s_low, 1), log_tail(s)));
    wide high = __mul_exactly(y, __scale(s, 1), &low);
    return __exp(high, __add(__add(low, from_twos), rest), whole);
}

double exp(double x)
{
    if (!IS_FINITE(x)) return x < 0 ? 0 : x;
    return __narrow(__exp(__widen(x), zero, 0));
}

double exp2(double x)
{
    wide power = __widen(x);
    if (!IS_BELOW(power, MAX_POWER)) return exp(x);
    int whole = __to_int(power);
    return __narrow(__exp(__mul(__sub(power, __from_int(whole)), __ln2), zero, whole));
}

double expm1(double x)
{
    if (!IS_FINITE(x)) return x < 0 ? -1 : x;
    return __narrow(__expm1(__widen(x)));
}

static double logarithm(double x, const wide *factor)
{
    if (IS_NAN(x)) return x;
    if (MAGNITUDE(x) == 0) return __pole_error(1);
    if (IS_NEGATIVE(x)) return __domain_error();
    return IS_FINITE(x) ? __narrow(__mul(__log(__widen(x)), *factor)) : x;
}

double log(double x) { return logarithm(x, &__one); }
double log2(double x) { return logarithm(x, &__log2_e); }
double log10(double x) { return logarithm(x, &__log10_e); }

double log1p(double x)
{
    if (x <= -1) return x == -1 ? __pole_error(1) : __domain_error();
    return IS_FINITE(x) ? __narrow(__log1p(__widen(x))) : x;
}

double pow(double x, double y)
{
    if (MAGNITUDE(y) == 0 || x == 1) return 1;
    if (IS_NAN(x) || IS_NAN(y)) return IS_NAN(x) ? x : y;
    if (IS_INFINITE(y)) return x == -1 ? 1 : (fabs(x) < 1) == IS_NEGATIVE(y) ? HUGE_VAL : 0;

    wide power = __widen(y);
    int is_whole = power.exponent >= 63 || (power.exponent >= 0 && power.significand << (power.exponent + 1) == 0);
    int is_odd = is_whole && power.exponent <= 63 && (power.significand >> (63 - power.exponent) & 1);
    int is_negative = IS_NEGATIVE(x) && is_odd;
    if (MAGNITUDE(x) == 0 && IS_NEGATIVE(y)) return __pole_error(is_negative);
    if (MAGNITUDE(x) == 0 || IS_INFINITE(x)) {
        double magnitude = IS_NEGATIVE(y) ? 0 : fabs(x);
        return is_negative ? -magnitude : magnitude;
    }
    if (IS_NEGATIVE(x) && !is_whole) return __domain_error();
    wide result = __pow(__widen(fabs(x)), power);
    result.is_negative = (unsigned char)is_negative;
    return __narrow(result);
}

double cbrt(double x)
{
    if (MAGNITUDE(x) == 0 || !IS_FINITE(x)) return x;
    wide value = __widen(fabs(x));
    int twos = value.exponent / 3;
    return copysign(__narrow(__exp(__div(__log(__scale(value, -3 * twos)), __from_int(3)), zero, twos)), x);
}
