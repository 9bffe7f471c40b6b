/* Its output is wide, which a stream of glibc's does not mix with bytes. */
#include <fenv.h>
#include <locale.h>
#include <stdio.h>
#include <tgmath.h>
#include <wchar.h>

#define SHOW(call) wprintf(L"%c %.6g\n", _Generic(call, float: 'f', double: 'd', long double: 'l', default: 'i'), (double)(call))

int main(void)
{
    volatile float f = 2.5F;
    const long double l = 3;
    int calls = 0, exponent, before = fwide(stdout, 0);
    fenv_t saved;
    setlocale(LC_ALL, "C.UTF-8");
    SHOW(sqrt(f));
    SHOW(sqrt(++calls));
    SHOW(exp(l));
    SHOW(pow(f, f));
    SHOW(pow(f, 2));
    SHOW(atan2(f, l));
    SHOW(fma(f, f, 1.0));
    SHOW(ldexp(f, 2L));
    SHOW(frexp(f, &exponent));
    SHOW(remquo(f, 2.0F, &exponent));
    SHOW(nexttoward(f, l));
    SHOW(lround(f));
    SHOW(fabs(floor(-f)));
    wprintf(L"%d %d %d\n", calls, before, fwide(stdout, -1) > 0);
    wprintf(L"%d ", feholdexcept(&saved));
    wprintf(L"%d %d ", fetestexcept(FE_ALL_EXCEPT), fegetround() == FE_TONEAREST);
    wprintf(L"%d %d %d\n", fesetround(FE_TONEAREST), fesetround(12345) != 0, feupdateenv(&saved) | fesetenv(FE_DFL_ENV));
    fputws(L"日本語", stdout);
    putwchar(L'é');
    wprintf(L" %5s|\n", "語学");
}
