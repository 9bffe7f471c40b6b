#ifndef _BITS_TYPES_H
#define _BITS_TYPES_H

/* What several standard headers define alike. */

typedef __SIZE_TYPE__ size_t;

#ifndef NULL
#define NULL ((void *)0)
#endif

#endif
