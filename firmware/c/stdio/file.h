#include <limits.h>
#include <stdio.h>

/* Room for the character that scanf has looked at, and for one of the program's. */
#define MAX_PUSHED (2 * MB_LEN_MAX)

/* Streams have no buffers. */
struct __file {
    void *cookie;
    int (*read)(void *cookie, char *to, int size);
    int (*write)(void *cookie, const char *from, int size);
    fpos_t (*seek)(void *cookie, fpos_t offset, int origin);
    /* Ends the stream, and frees it. */
    int (*release)(FILE *file);
    int (*close)(void *cookie);
    unsigned char pushed[MAX_PUSHED], pushed_count;
    unsigned char is_at_end, has_error;
    /* As fwide gives it. Bytes and wide characters can be mixed all the same. */
    signed char orientation;
};

/* Notes the error, and gives EOF. */
int __fail(FILE *file, int number);
