#include "wide.h"

double sqrt(double x)
{
    if (IS_NAN(x) || MAGNITUDE(x) == 0) return x;
    if (IS_NEGATIVE(x)) return __domain_error();
    return IS_FINITE(x) ? __narrow(__root(__widen(x))) : x;
}

double hypot(double x, double y)
{
    if (IS_INFINITE(x) || IS_INFINITE(y)) return HUGE_VAL;
    if (IS_NAN(x) || IS_NAN(y)) return NAN;
    wide a = __widen(x), b = __widen(y);
    return __narrow(__root(__add(__mul(a, a), __mul(b, b))));
}
