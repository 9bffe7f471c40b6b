#include "common.h"

#define SLOTS 48

static struct {
    unsigned char *bytes;
    size_t size;
} slots[SLOTS];

static int holds(int slot, size_t size, int value)
{
    for (size_t i = 0; i < size; i += 1 + i / 8)
        if (slots[slot].bytes[i] != value) return 0;
    return size == 0 || slots[slot].bytes[size - 1] == value;
}

int main(void)
{
    int faults = 0;
    char *first = malloc(1);
    uintptr_t start = (uintptr_t)first;
    free(first);
    for (long i = 0; i < 1500L * SCALE; i++) {
        int slot = (int)(next() % SLOTS), action = (int)(next() % 4);
        size_t size = 1 + next() % (i % 8 ? 100 : 3000), old = slots[slot].size;
        faults += !holds(slot, old, slot);
        if (action != 0) free(slots[slot].bytes);
        if (action == 3) size = (size + 63) / 64 * 64;
        slots[slot].bytes = action == 0   ? realloc(slots[slot].bytes, size)
                            : action == 1 ? malloc(size)
                            : action == 2 ? calloc(size, 1)
                                          : aligned_alloc(64, size);
        if (action == 0) faults += !holds(slot, old < size ? old : size, slot);
        if (action == 2) faults += !holds(slot, size, 0);
        if (action == 3) faults += (uintptr_t)slots[slot].bytes % 64 != 0;
        memset(slots[slot].bytes, slot, slots[slot].size = size);
    }
    for (int slot = 0; slot < SLOTS; slot++) free(slots[slot].bytes);
#ifdef __TLCS900__
    /* All has merged again. */
    faults += (uintptr_t)malloc(60000U) != start;
#endif
    volatile size_t huge = SIZE_MAX / 2 + 1;
    printf("%d faults, %d\n", faults, calloc(huge, 2) == NULL);
    return 0;
}
