#include <limits.h>
#include <locale.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>
#include "common.h"

#define SIGN(value) (((value) > 0) - ((value) < 0))
#define INDEX(found, text) ((found) ? (int)((found) - (text)) : -1)
/* As a negative number for the results that mean something else than a count. */
#define RESULT(size) ((size) >= (size_t)-3 ? -(int)-(size) : (int)(size))

static void strings(void)
{
    /* With 16 bits, wchar_t is negative from U+8000 on, which changes the order. */
    static const wchar_t *const texts[] = {L"", L"a", L"abab", L"b,a", L"日本", L",本,a,"};
    for (size_t i = 0; i < COUNT(texts) * COUNT(texts); i++) {
        const wchar_t *a = texts[i / COUNT(texts)], *b = texts[i % COUNT(texts)];
        const wchar_t *found[] = {wcsstr(a, b), wcschr(a, *b), wcsrchr(a, *b), wcspbrk(a, b), wmemchr(a, *b, wcslen(a))};
        wchar_t text[32] = L"xxxxxxxx", *rest;
        for (size_t k = 0; k < COUNT(found); k++) printf("%d ", INDEX(found[k], a));
        printf("%d %d %d %d ", SIGN(wcscmp(a, b)), SIGN(wcsncmp(a, b, 2)), SIGN(wcscoll(a, b)), SIGN(wmemcmp(a, b, 1)));
        printf("%d %d %ls ", (int)wcsspn(a, b), (int)wcscspn(a, b), wcsncat(wcsncpy(text, a, 3), b, 2));
        wcscat(wcscpy(text, a), a);
        for (wchar_t *token = wcstok(text, b, &rest); token; token = wcstok(NULL, b, &rest)) printf("<%ls>", token);
        size_t length = wcsxfrm(wmemset(text, '.', 8), a, 8);
        printf(" %ls\n", wmemmove(text + 1, wmemcpy(text, a, length), length + 1) - 1);
    }
}

static void classes(void)
{
    static const char *const names[] = {"alnum", "alpha", "blank", "cntrl", "digit", "graph", "lower",
                                        "print", "punct", "space", "upper", "xdigit", "other"};
    for (size_t i = 0; i < COUNT(names); i++) {
        wctype_t class = wctype(names[i]);
        wctrans_t mapping = wctrans(i & 1 ? "tolower" : "toupper");
        uint32_t sum = !iswctype(WEOF, class);
        for (wint_t c = 0; c < 0x170; c++) sum = sum * 5 + (iswctype(c, class) ? (uint32_t)towctrans(c, mapping) : 1);
        printf("%d %" PRIx32 "\n", class != 0, sum);
    }
}

static void numbers(void)
{
    static const wchar_t *const texts[] = {L" -12x", L"0x1F日", L"017", L"1.5e3本", L"İ", L"0x", L"-inf", L"99999999999999999999"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        wchar_t *end, *real_end;
        errno = 0;
        long long value = wcstoll(texts[i], &end, 0);
        printf("%lld %d %d %" PRIuMAX " ", value, INDEX(end, texts[i]), errno == ERANGE, wcstoumax(texts[i], NULL, 36));
        double real = wcstod(texts[i], &real_end);
        printf("%.17g %d %.9g\n", real, INDEX(real_end, texts[i]), wcstof(texts[i], NULL));
    }
    printf("%ld %lu\n", wcstol(L"-70000", NULL, 10), wcstoul(L"ffffffff", NULL, 16));
}

static void conversions(void)
{
    static const char *const texts[] = {"", "a", "é", "語", "\U0001F600", "\x80", "\xC0\x80", "\xE0\x80\x80", "\xED\xA0\x80", "\xE8" "a"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        mbstate_t state = {0}, back = {0};
        char32_t code = 0;
        char16_t half = 0;
        char bytes[16] = "";
        size_t size = mbrtoc32(&code, texts[i], strlen(texts[i]) + 1, &state);
        printf("%d %lx", RESULT(size), (unsigned long)code);
        if (RESULT(size) > 0) {
            printf(" %d", (int)c32rtomb(bytes, code, &state));
            printf(" %s", bytes);
            /* A byte at a time. */
            for (const char *next = texts[i]; (size = mbrtoc16(&half, next, 1, &state)) != 0; next += size != (size_t)-3) {
                printf(" [%d", RESULT(size));
                if (size != (size_t)-2) printf(" %x %d", (unsigned)half, (int)c16rtomb(bytes, half, &back));
            }
        }
        printf(" %s\n", bytes);
    }
    for (size_t room = 0; room < 9; room++) {
        const char *from = "a語é";
        const wchar_t *wide_from = L"a語é";
        wchar_t wide[10] = L"";
        char bytes[10] = "";
        mbstate_t state = {0};
        size_t characters = mbsrtowcs(wide, &from, room, &state), size = wcsrtombs(bytes, &wide_from, room, &state);
        printf("%d %ls %s %d %s %ls\n", (int)characters, wide, from ? from : "-", (int)size, bytes, wide_from ? wide_from : L"-");
    }
    mbstate_t state = {0};
    char bytes[MB_LEN_MAX];
    int first = mbrlen("語", 2, &state) == (size_t)-2, is_initial = mbsinit(&state);
    printf("%d %d %d ", first, is_initial, (int)mbrlen("語" + 2, 1, &state));
    printf("%d %d %d ", (int)mbstowcs(NULL, "日本語", 0), (int)wcstombs(NULL, L"日本語", 0), mblen("語", 3));
    printf("%d %d %d %d\n", wctomb(bytes, L'é'), btowc(0xE9) == WEOF, wctob(L'é'), mbstowcs(NULL, "a\xFF", 0) == (size_t)-1);
}

static void formats(void)
{
    wchar_t text[100], word[8], set[8], one;
    char narrow[16];
    int count = -1, number, taken;
    double real;
    int length = swprintf(text, COUNT(text), L"語%%%+5d|%-*.2f|%#llx|%4s|%-4.2ls|%.1s|%3c%2lc%n", 42, 7, 2.5, 1ULL << 40, "日本",
                          L"日本語", "語学", 'c', L'é', &count);
    printf("%d %d %ls\n", length, count, text);
    printf("%d %d\n", swprintf(text, 4, L"%d", 123), swprintf(text, 4, L"%d", 1234));
    printf("[%8ls][%-5lc][%.5ls]\n", L"日本", L'語', L"日本語");
    count = swscanf(L"語 0x1f 2.5e1 日本語 学校,x é", L"語%i%lf %2ls%*ls %l[^,],%lc %s%n", &number, &real, word, set, &one, narrow, &taken);
    printf("%d %d %g %ls %ls %lc %s %d\n", count, number, real, word, set, one, narrow, taken);
    printf("%d %d\n", swscanf(L"", L"%d", &number), swscanf(L"本", L"%hhd", narrow));
    count = sscanf("日本語 é", "%2ls%*s %lc", word, &one);
    printf("%d %ls %lc\n", count, word, one);
    time_t moment = 1709164799;
    length = (int)wcsftime(text, COUNT(text), L"%Y年%m月%d日 %Ey %c %%", gmtime(&moment));
    printf("%d %ls %d\n", length, text, (int)wcsftime(word, 4, L"%Y", gmtime(&moment)));
}

int main(void)
{
    classes();
    printf("%s %d ", setlocale(LC_ALL, NULL), (int)MB_CUR_MAX);
    printf("%d %d ", snprintf(NULL, 0, "%ls", L"語"), !setlocale(LC_ALL, "no such locale"));
    printf("%s ", setlocale(LC_CTYPE, "C.UTF-8"));
    printf("%d\n", MB_CUR_MAX > 3);
    strings();
    numbers();
    conversions();
    formats();
}
