#include <ctype.h>
#include <setjmp.h>
#include <signal.h>
#include <time.h>
#include "common.h"

#define SIGN(value) (((value) > 0) - ((value) < 0))

static jmp_buf way_out;

static int compare(const void *a, const void *b)
{
    return *(const short *)a - *(const short *)b;
}

static void descend(int depth)
{
    if (depth == 0) longjmp(way_out, 0);
    if (depth > 0) descend(depth - 1);
}

static void say_first(void) { puts("first"); }
static void say_second(void) { puts("second"); }
static void on_signal(int number) { printf("signal %d\n", number == SIGINT); }

static void blocks(void)
{
    static unsigned char bytes[80], other[80];
    uint32_t sum = 0;
    for (int i = 0; i < 200 * SCALE; i++) {
        size_t from = next() % 40, to = next() % 40, size = next() % 40;
        for (size_t k = 0; k < sizeof bytes; k++) bytes[k] = (unsigned char)(k * 7 + i);
        memmove(bytes + to, bytes + from, size);
        memset(bytes + size, i, from);
        memcpy(other + from, bytes + to, size);
        for (size_t k = 0; k < sizeof bytes; k++) sum = sum * 3 + bytes[k] + other[k];
        sum += (uint32_t)SIGN(memcmp(bytes, other, size)) + (memchr(bytes, i, size) != NULL);
    }
    printf("%" PRIx32 "\n", sum);
}

static void strings(void)
{
    static const char *const texts[] = {"", "a", "ab", "abab", "b,a", "\xe9t\xe9", ",,a,b,"};
    for (size_t i = 0; i < COUNT(texts) * COUNT(texts); i++) {
        const char *a = texts[i / COUNT(texts)], *b = texts[i % COUNT(texts)];
        const char *found[] = {strstr(a, b), strchr(a, *b), strrchr(a, *b), strpbrk(a, b)};
        char text[32] = "xxxxxxxx";
        for (size_t k = 0; k < COUNT(found); k++) printf("%d ", found[k] ? (int)(found[k] - a) : -1);
        printf("%d %d %d %d ", SIGN(strcmp(a, b)), SIGN(strncmp(a, b, 2)), (int)strspn(a, b), (int)strcspn(a, b));
        printf("%s ", strncat(strncpy(text, a, 3), b, 2));
        for (char *token = strtok(strcat(strcpy(text, a), a), b); token; token = strtok(NULL, b)) printf("<%s>", token);
        putchar('\n');
    }
    static int (*const classes[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph, islower, isprint, ispunct, isspace, isupper, isxdigit};
    for (size_t i = 0; i < COUNT(classes); i++) {
        uint32_t sum = 0;
        for (int c = EOF; c < 256; c++) sum = sum * 5 + (classes[i](c) ? (uint32_t)tolower(c) : (uint32_t)toupper(c) + 1);
        printf("%" PRIx32 "\n", sum);
    }
}

static void dates(void)
{
    char text[200];
    for (int i = 0; i < 12 * SCALE; i++) {
        time_t time = i < 4 ? 1609372800 + i * 86400L : (time_t)((int64_t)next64() >> 30);
        struct tm parts = *gmtime(&time);
        strftime(text, sizeof text, "%A %B %c %C %D %F %g %G %I %j %p %u %U %V %w %W %%", &parts);
        parts.tm_mon -= 30;
        parts.tm_sec += 20000;
        printf("%s %lld", text, (long long)mktime(&parts));
        printf(" %s", asctime(&parts));
    }
}

int main(void)
{
    static short numbers[101];
    blocks();
    strings();
    dates();
    for (size_t i = 0; i < COUNT(numbers); i++) numbers[i] = (short)(next() % 150);
    qsort(numbers, COUNT(numbers), sizeof *numbers, compare);
    for (short key = 0; key < 101; key++)
        printf("%d%c", numbers[key], bsearch(&key, numbers, COUNT(numbers), sizeof key, compare) ? '+' : ' ');
    printf("%d %d %lld\n", div(-7, 2).quot, div(-7, 2).rem, lldiv(-70000000000, 3).quot);
    switch (setjmp(way_out)) {
    case 0: descend(5); break;
    case 1: puts("back");
    }
    signal(SIGINT, on_signal);
    raise(SIGINT);
    atexit(say_first);
    atexit(say_second);
    return 0;
}
