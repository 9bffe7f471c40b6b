#include <limits.h>
#include <locale.h>
#include <string.h>
#include "../wide/encoding.h"

char *setlocale(int category, const char *locale)
{
    int has_encoding = category == LC_ALL || category == LC_CTYPE;
    if (category != LC_ALL && (category < LC_CTYPE || category > LC_MONETARY)) return NULL;
    if (locale) {
        int is_utf8 = !*locale || strcasecmp(locale, "C.UTF-8") == 0 || strcasecmp(locale, "C.utf8") == 0;
        if (!is_utf8 && strcmp(locale, "C") != 0 && strcmp(locale, "POSIX") != 0) return NULL;
        if (has_encoding) __encoding = is_utf8 ? &__utf8 : NULL;
    }
    return (char *)(has_encoding && __encoding ? "C.UTF-8" : "C");
}

struct lconv *localeconv(void)
{
    static const struct lconv conventions = {
        ".", "", "", "", "", "", "", "", "", "",
        CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
        CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
    };
    return (struct lconv *)&conventions;
}
