#include <stdlib.h>

typedef int compare_t(const void *, const void *);

static void swap(char *a, char *b, size_t size)
{
    for (; size > 0; size--) {
        char kept = *a;
        *a++ = *b;
        *b++ = kept;
    }
}

static void sift_down(char *array, size_t parent, size_t count, size_t size, compare_t *compare)
{
    char *upper = array + (unsigned long)parent * size;
    while (parent < count / 2) {
        parent = 2 * parent + 1;
        char *child = array + (unsigned long)parent * size;
        if (parent + 1 < count && compare(child, child + size) < 0) {
            child += size;
            parent++;
        }
        if (compare(upper, child) >= 0) return;
        swap(upper, child, size);
        upper = child;
    }
}

/* Heapsort: its time has a bound for any order of the input, and it takes no more stack for a longer one. */
void qsort(void *array, size_t count, size_t size, compare_t *compare)
{
    for (size_t parent = count / 2; parent > 0; parent--) sift_down(array, parent - 1, count, size, compare);
    for (char *end = (char *)array + (unsigned long)count * size; count > 1;) {
        end -= size;
        swap(array, end, size);
        sift_down(array, 0, --count, size, compare);
    }
}

void *bsearch(const void *key, const void *array, size_t count, size_t size, compare_t *compare)
{
    while (count > 0) {
        char *middle = (char *)array + (unsigned long)(count / 2) * size;
        int order = compare(key, middle);
        if (order == 0) return middle;
        if (order > 0) array = middle + size;
        count = (order > 0 ? count - 1 : count) / 2;
    }
    return NULL;
}
