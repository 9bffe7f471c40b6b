#include <ctype.h>
#include <string.h>
#include <wctype.h>

#define IS_ASCII(c) ((unsigned)(c) <= 0x7F)
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

int iswalnum(wint_t c) { return IS_ASCII(c) && isalnum(c); }
int iswalpha(wint_t c) { return IS_ASCII(c) && isalpha(c); }
int iswblank(wint_t c) { return IS_ASCII(c) && isblank(c); }
int iswcntrl(wint_t c) { return IS_ASCII(c) && iscntrl(c); }
int iswdigit(wint_t c) { return IS_ASCII(c) && isdigit(c); }
int iswgraph(wint_t c) { return IS_ASCII(c) && isgraph(c); }
int iswlower(wint_t c) { return IS_ASCII(c) && islower(c); }
int iswprint(wint_t c) { return IS_ASCII(c) && isprint(c); }
int iswpunct(wint_t c) { return IS_ASCII(c) && ispunct(c); }
int iswspace(wint_t c) { return IS_ASCII(c) && isspace(c); }
int iswupper(wint_t c) { return IS_ASCII(c) && isupper(c); }
int iswxdigit(wint_t c) { return IS_ASCII(c) && isxdigit(c); }
wint_t towlower(wint_t c) { return IS_ASCII(c) ? tolower(c) : c; }
wint_t towupper(wint_t c) { return IS_ASCII(c) ? toupper(c) : c; }

static const struct {
    const char *name;
    int (*has)(wint_t c);
} classes[] = {
    {"alnum", iswalnum}, {"alpha", iswalpha}, {"blank", iswblank}, {"cntrl", iswcntrl},
    {"digit", iswdigit}, {"graph", iswgraph}, {"lower", iswlower}, {"print", iswprint},
    {"punct", iswpunct}, {"space", iswspace}, {"upper", iswupper}, {"xdigit", iswxdigit},
};

/* Counted from 1. */
wctype_t wctype(const char *name)
{
    int number = COUNT(classes);
    while (number > 0 && strcmp(classes[number - 1].name, name) != 0) number--;
    return number;
}

int iswctype(wint_t c, wctype_t class)
{
    return class > 0 && class <= COUNT(classes) && classes[class - 1].has(c);
}

enum { NO_MAPPING, TO_LOWER, TO_UPPER };

wctrans_t wctrans(const char *name)
{
    return strcmp(name, "tolower") == 0 ? TO_LOWER : strcmp(name, "toupper") == 0 ? TO_UPPER : NO_MAPPING;
}

wint_t towctrans(wint_t c, wctrans_t mapping)
{
    return mapping == TO_LOWER ? towlower(c) : mapping == TO_UPPER ? towupper(c) : c;
}
