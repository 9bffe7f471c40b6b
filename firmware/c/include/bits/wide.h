#ifndef _BITS_WIDE_H
#define _BITS_WIDE_H

/* What the headers for wide characters define alike. */

#include <bits/types.h>

typedef int wint_t;

typedef struct {
    /* The bits of a character that has begun, or half of a surrogate pair. */
    unsigned long __bits;
    unsigned char __length, __missing;
} mbstate_t;

#define WEOF (-1)

#endif
