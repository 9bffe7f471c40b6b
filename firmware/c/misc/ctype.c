#include <ctype.h>

#define IN(c, first, last) ((unsigned)(c) - (first) <= (last) - (first))
#define LOWER_CASE 0x20

int isascii(int c) { return IN(c, 0, 0x7F); }
int isdigit(int c) { return IN(c, '0', '9'); }
int islower(int c) { return IN(c, 'a', 'z'); }
int isupper(int c) { return IN(c, 'A', 'Z'); }
int isalpha(int c) { return IN(c | LOWER_CASE, 'a', 'z'); }
int isalnum(int c) { return IN(c, '0', '9') || IN(c | LOWER_CASE, 'a', 'z'); }
int isxdigit(int c) { return IN(c, '0', '9') || IN(c | LOWER_CASE, 'a', 'f'); }
int isblank(int c) { return c == ' ' || c == '\t'; }
int isspace(int c) { return c == ' ' || IN(c, '\t', '\r'); }
int iscntrl(int c) { return IN(c, 0, 0x1F) || c == 0x7F; }
int isprint(int c) { return IN(c, ' ', '~'); }
int isgraph(int c) { return IN(c, '!', '~'); }
int ispunct(int c) { return IN(c, '!', '~') && !isalnum(c); }
int tolower(int c) { return IN(c, 'A', 'Z') ? c + LOWER_CASE : c; }
int toupper(int c) { return IN(c, 'a', 'z') ? c - LOWER_CASE : c; }
int toascii(int c) { return c & 0x7F; }
