#include <limits.h>
#include <stddef.h>
#include "common.h"

static void make_format(char *to, const char *ending)
{
    *to++ = '%';
    /* glibc drops a zero for %#g when rounding adds a digit. */
    for (const char *flag = *ending == 'g' ? "-+ 0" : "-+ 0#"; *flag; flag++)
        if (next() % 4 == 0) *to++ = *flag;
    if (next() % 2) to += sprintf(to, "%d", (int)(1 + next() % 24));
    if (next() % 4) to += sprintf(to, ".%d", (int)(next() % 20));
    strcpy(to, ending);
}

int main(void)
{
    static const char *const reals[] = {"e", "f", "g", "a", "E"}, *const integers[] = {"lld", "llu", "llo", "llx", "llX"};
    char format[20], text[8];
    int count;
    for (int i = 0; i < 60 * SCALE; i++) {
        make_format(format, reals[i % 5]);
        printf("|%d\n", printf(format, any_double()));
        make_format(format, integers[i % 5]);
        uint64_t value = next64();
        value >>= next() % 64;
        printf("|%d\n", printf(format, i % 3 ? value : -value));
    }
    printf("%hhd %hd %hu %ld %zu %td %jd %c%5c %%\n", 200, -2, 65535U, -70000L, (size_t)9, (ptrdiff_t)-9, INTMAX_MIN, 'a', 'b');
    printf("[%*d] [%-*.*s] [%.0d] [%#.0o] [%#x] [%ls]%n\n", -4, 1, 6, 2, "abc", 0, 0, 0, L"wide", &count);
    printf("%d %.0f %.0f %.2f %.1f %g %g %#g\n", count, 0.5, 1.5, 2.675, 0.25, 999999.5, 0.0001, 1.0);
    printf("%.760e\n", 4.9406564584124654e-324);
    count = snprintf(text, sizeof text, "%s", "longer than that");
    printf("%d %s %d\n", count, text, snprintf(NULL, 0, "%05d", 1));
    return 0;
}
