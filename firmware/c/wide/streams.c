/* A stream carries wide characters in the locale's encoding. */
#include <errno.h>
#include "../stdio/file.h"
#include "encoding.h"

int fwide(FILE *file, int mode)
{
    if (file->orientation == 0) file->orientation = (signed char)((mode > 0) - (mode < 0));
    return file->orientation;
}

wint_t fputwc(wchar_t c, FILE *file)
{
    char bytes[MB_LEN_MAX];
    size_t count = __encode(bytes, CODE_OF(c));
    fwide(file, 1);
    if (count == INVALID) return __fail(file, EILSEQ);
    return fwrite(bytes, count, 1, file) == 1 ? c : WEOF;
}

wint_t putwc(wchar_t c, FILE *file) { return fputwc(c, file); }
wint_t putwchar(wchar_t c) { return fputwc(c, stdout); }

int fputws(const wchar_t *restrict text, FILE *restrict file)
{
    for (; *text; text++)
        if (fputwc(*text, file) == WEOF) return EOF;
    return 1;
}

wint_t fgetwc(FILE *file)
{
    mbstate_t state = {0};
    fwide(file, 1);
    for (int next; (next = fgetc(file)) != EOF;) {
        char byte = (char)next;
        wchar_t c;
        size_t taken = mbrtowc(&c, &byte, 1, &state);
        if (taken != INCOMPLETE) return taken == INVALID ? __fail(file, EILSEQ) : c;
    }
    return mbsinit(&state) || !file->is_at_end ? WEOF : __fail(file, EILSEQ);
}

wint_t getwc(FILE *file) { return fgetwc(file); }
wint_t getwchar(void) { return fgetwc(stdin); }

wint_t ungetwc(wint_t c, FILE *file)
{
    char bytes[MB_LEN_MAX];
    size_t count = c == WEOF ? INVALID : __encode(bytes, CODE_OF(c));
    fwide(file, 1);
    if (count > (size_t)(MAX_PUSHED - file->pushed_count)) return WEOF;
    while (count > 0) ungetc((unsigned char)bytes[--count], file);
    return c;
}

wchar_t *fgetws(wchar_t *restrict to, int count, FILE *restrict file)
{
    int length = 0;
    wint_t c = 0;
    if (count <= 0) return NULL;
    while (length < count - 1 && c != '\n' && (c = fgetwc(file)) != WEOF) to[length++] = c;
    if (c == WEOF && (length == 0 || !file->is_at_end)) return NULL;
    to[length] = 0;
    return to;
}
