#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#include <bits/types.h>

typedef int ssize_t;
typedef long off_t;

#endif
