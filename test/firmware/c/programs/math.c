#include <math.h>
#include "common.h"

/* The host's functions for long double give the reference. */
#define NEAR(name) {#name, name##l, '~'}
#define EXACT(name) {#name, name##l, '='}

static const struct {
    const char *name;
    long double (*function)(long double);
    char kind;
} unary[] = {
    NEAR(sin), NEAR(cos), NEAR(tan), NEAR(asin), NEAR(acos), NEAR(atan), NEAR(sinh), NEAR(cosh), NEAR(tanh),
    NEAR(asinh), NEAR(acosh), NEAR(atanh), NEAR(exp), NEAR(exp2), NEAR(expm1), NEAR(log), NEAR(log2), NEAR(log10),
    NEAR(log1p), NEAR(cbrt), NEAR(erf), NEAR(erfc), NEAR(tgamma), EXACT(logb), EXACT(ceil), EXACT(floor),
    EXACT(trunc), EXACT(round), EXACT(rint), EXACT(fabs),
};

static const struct {
    const char *name;
    long double (*function)(long double, long double);
    char kind;
} binary[] = {NEAR(pow), NEAR(atan2), NEAR(hypot), EXACT(fmod), EXACT(remainder)};

static void show(char kind, const char *name, double value)
{
    printf("%c%s %" PRIx64 "\n", kind, name, to_bits(value));
}

int main(void)
{
    for (int round = 0; round < 6 * SCALE; round++) {
        double x = any_double(), y = any_double(), whole;
        int exponent;
        for (size_t i = 0; i < COUNT(unary); i++) show(unary[i].kind, unary[i].name, (double)unary[i].function(x));
        for (size_t i = 0; i < COUNT(binary); i++) show(binary[i].kind, binary[i].name, (double)binary[i].function(x, y));
        show('~', "lgamma", (double)lgammal(fabs(x)));
        show('=', "sqrt", sqrt(x));
        show('=', "sqrtf", sqrtf((float)y));
        show('=', "fma", fma(x, y, -x * y));
        show('=', "modf", modf(x, &whole));
        show('=', "frexp", frexp(x, &exponent));
        show('=', "ldexp", ldexp(x, -1060));
        show('=', "nextafter", nextafter(x, y));
    }
    volatile double ten = 10, minus = -1;
    printf("%.17g %.17g %.17g %.17g\n", pow(ten, 15), log10(ten * 100), pow(ten / 5, -1074), sin(ten * 1e21));
    errno = 0;
    printf("%d", isnan(sqrt(minus)) != 0);
    printf(" %d", errno == EDOM);
    printf(" %f", exp(ten * 100));
    printf(" %d\n", errno == ERANGE);
    return 0;
}
