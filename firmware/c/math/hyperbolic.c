#include "wide.h"

double sinh(double x)
{
    if (!IS_FINITE(x)) return x;
    wide grown = __expm1(__widen(fabs(x)));
    return copysign(__narrow(__scale(__add(grown, __div(grown, __add(grown, __one))), -1)), x);
}

double cosh(double x)
{
    if (!IS_FINITE(x)) return fabs(x);
    wide power = __exp(__widen(fabs(x)), __from_int(0), 0);
    return __narrow(__scale(__add(power, __div(__one, power)), -1));
}

double tanh(double x)
{
    if (IS_NAN(x)) return x;
    wide grown = __expm1(__scale(__widen(fabs(x)), 1));
    return copysign(__narrow(__div(grown, __add(grown, __scale(__one, 1)))), x);
}

double asinh(double x)
{
    if (!IS_FINITE(x)) return x;
    wide value = __widen(fabs(x)), square = __mul(value, value);
    wide excess = __add(value, __div(square, __add(__one, __root(__add(__one, square)))));
    return copysign(__narrow(__log1p(excess)), x);
}

double acosh(double x)
{
    if (x < 1) return __domain_error();
    if (!IS_FINITE(x)) return x;
    wide value = __widen(x), excess = __sub(value, __one);
    return __narrow(__log1p(__add(excess, __root(__mul(excess, __add(value, __one))))));
}

double atanh(double x)
{
    if (IS_NAN(x)) return x;
    if (fabs(x) >= 1) return fabs(x) == 1 ? __pole_error(IS_NEGATIVE(x)) : __domain_error();
    wide value = __widen(fabs(x));
    return copysign(__narrow(__scale(__log1p(__div(__scale(value, 1), __sub(__one, value))), -1)), x);
}
