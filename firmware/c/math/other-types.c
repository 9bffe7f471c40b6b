/* The functions for float go through double, and long double is double. */
#include "wide.h"

static float narrow(double x)
{
    float result = (float)x;
    if ((result == 0 && MAGNITUDE(x) != 0) || (isinf(result) && IS_FINITE(x))) errno = ERANGE;
    return result;
}

#define UNARY(name)                                                                                                  \
    float name##f(float x) { return narrow(name(x)); }                                                               \
    long double name##l(long double x) { return name(x); }
#define BINARY(name, type)                                                                                           \
    float name##f(float x, type y) { return narrow(name(x, y)); }
#define BOTH_REAL(name)                                                                                              \
    BINARY(name, float)                                                                                              \
    long double name##l(long double x, long double y) { return name(x, y); }
#define WITH(name, type)                                                                                             \
    BINARY(name, type)                                                                                               \
    long double name##l(long double x, type y) { return name(x, y); }
#define TO_INTEGER(name, type)                                                                                       \
    type name##f(float x) { return name(x); }                                                                        \
    type name##l(long double x) { return name(x); }

UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan)
UNARY(sinh) UNARY(cosh) UNARY(tanh) UNARY(asinh) UNARY(acosh) UNARY(atanh)
UNARY(exp) UNARY(exp2) UNARY(expm1) UNARY(log) UNARY(log2) UNARY(log10) UNARY(log1p) UNARY(logb)
UNARY(sqrt) UNARY(cbrt) UNARY(erf) UNARY(erfc) UNARY(lgamma) UNARY(tgamma)
UNARY(ceil) UNARY(floor) UNARY(trunc) UNARY(round) UNARY(rint) UNARY(nearbyint)
BOTH_REAL(atan2) BOTH_REAL(hypot) BOTH_REAL(pow) BOTH_REAL(fmod) BOTH_REAL(remainder)
BOTH_REAL(copysign) BOTH_REAL(fdim) BOTH_REAL(fmax) BOTH_REAL(fmin)
WITH(frexp, int *) WITH(ldexp, int) WITH(scalbn, int) WITH(scalbln, long)
TO_INTEGER(ilogb, int) TO_INTEGER(lrint, long) TO_INTEGER(lround, long)
TO_INTEGER(llrint, long long) TO_INTEGER(llround, long long)

float nanf(const char *tag) { return (float)nan(tag); }
float nextafterf(float x, float y) { return nexttowardf(x, y); }
float remquof(float x, float y, int *quotient) { return (float)remquo(x, y, quotient); }
double nexttoward(double x, long double y) { return nextafter(x, y); }

long double fabsl(long double x) { return fabs(x); }
long double nanl(const char *tag) { return nan(tag); }
long double nextafterl(long double x, long double y) { return nextafter(x, y); }
long double nexttowardl(long double x, long double y) { return nextafter(x, y); }
long double remquol(long double x, long double y, int *quotient) { return remquo(x, y, quotient); }
long double fmal(long double x, long double y, long double z) { return fma(x, y, z); }

float modff(float x, float *whole)
{
    *whole = (float)trunc(x);
    return (float)modf(x, &(double){0});
}

long double modfl(long double x, long double *whole)
{
    *whole = trunc(x);
    return modf(x, &(double){0});
}
