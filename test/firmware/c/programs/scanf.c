#include "common.h"

static const char *const reals[] = {
    "0", "-0.0", ".5e", "1e+", "0x", "0x.8p1x", "infinit", "-INFINITY", "nan(a_1)", "nan(", " \t+12.5e-1z", ".", "-",
    "9007199254740993", "9007199254740993.0000000000000000000001", "2.4703282292062327e-324", "2.4703282292062328e-324",
    "1.7976931348623158e308", "1.7976931348623159e308", "1e-400", "1e99999999999", "0e999999", "16777217.00000001",
    "0x1.00000000000008p0", "0x1.000000000000080000001p0",
};
static const char *const integers[] = {"", "0x", "0x1g", "-077", "08", " +12", "zz", "9223372036854775808", "-9223372036854775808", "18446744073709551616"};

static void show_real(const char *text)
{
    char *end;
    errno = 0;
    double value = strtod(text, &end);
    int is_out_of_range = errno == ERANGE;
    printf("%" PRIx64 " %d %d %" PRIx64 "\n", to_bits(value), (int)(end - text), is_out_of_range, to_bits(strtof(text, NULL)));
}

int main(void)
{
    char text[64], word[16] = "", set[16] = "", pair[3] = "", *end;
    for (size_t i = 0; i < COUNT(reals); i++) show_real(reals[i]);
    for (int i = 0; i < 40 * SCALE; i++) {
        sprintf(text, "%.*e", i % 24, any_double());
        show_real(text);
    }
    for (size_t i = 0; i < 3 * COUNT(integers); i++) {
        int base = i % 3 == 0 ? 0 : i % 3 == 1 ? 16 : 36;
        errno = 0;
        long long value = strtoll(integers[i / 3], &end, base);
        printf("%lld %d %d", value, (int)(end - integers[i / 3]), errno == ERANGE);
        printf(" %llu %d\n", strtoull(integers[i / 3], NULL, base), i < 21 ? atoi(integers[i / 3]) : 0);
    }

    int a = 0, b = 0, taken = 0;
    signed char small = 0;
    long long large = 0;
    float single = 0;
    double real = 0;
    int count = sscanf("12345 0x1f -3 abc]x-z 56789012345 1.5 -2e3 %ok", "%3d%*d %i %hhd %2s%[]a-x]-z%lld%f%lf %%%2c%n", &a, &b,
                       &small, word, set, &large, &single, &real, pair, &taken);
    printf("%d %d %d %d %s %s %lld %g %g %s %d\n", count, a, b, small, word, set, large, single, real, pair, taken);
    printf("%d %d %d", sscanf("", "%d", &a), sscanf("x", "%d", &a), sscanf("1,", "%d,%d", &a, &b));
    printf(" %d %s\n", sscanf("key=value", "%[^=]", word), word);
    return 0;
}
