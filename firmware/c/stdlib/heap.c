/*
 * The heap is a row of blocks from _heap_start up to _heap_top, each with a header of 8 bytes. No two free blocks are
 * neighbours, and none is last. Free blocks are listed by size, so most requests take the first that they look at.
 * The debugger's heap rules read the headers, and the variables whose names start with _heap.
 */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define GRAIN 8
#define HEADER 8
#define MIN_BLOCK 16
#define MAX_REQUEST 0x1000000UL
#define IN_USE 1UL
#define FOLLOWS_FREE 2UL
/* There is a list for each size below this, and then one for each power of two. */
#define SMALL 128
#define LISTS (SMALL / GRAIN + 18)

/* A free block also ends with its size. */
struct block {
    /* With the header, and with the flags in its low bits. */
    uint32_t size;
    union {
        uint32_t requested;
        struct block *next;
    };
    /* In a free block: the pointer that leads to it. */
    struct block **link;
};

extern char _heap_start[], _heap_end[];
/* Null until the first request. */
char *_heap_top;
/* For the heap rules: the pointer that was last handed out, and the one that was last handed back. */
void *volatile _heap_given, *volatile _heap_returned;

/* A program whose tasks or handlers share the heap defines these. */
__attribute__((weak)) void __malloc_lock(void);
__attribute__((weak)) void __malloc_unlock(void);

static struct block *lists[LISTS];

#define SIZE_OF(block) ((block)->size & ~(uint32_t)(GRAIN - 1))
#define AT(block, offset) ((struct block *)((char *)(block) + (offset)))
#define LOCK() (__malloc_lock ? __malloc_lock() : (void)0)
#define UNLOCK() (__malloc_unlock ? __malloc_unlock() : (void)0)

static struct block **list_for(uint32_t size)
{
    if (size < SMALL) return &lists[size / GRAIN];
    struct block **list = &lists[SMALL / GRAIN];
    for (; size >= 2 * SMALL; size >>= 1) list++;
    return list;
}

static void unlist(struct block *block)
{
    *block->link = block->next;
    if (block->next) block->next->link = block->link;
}

static void release(struct block *block)
{
    uint32_t size = SIZE_OF(block);
    block->size &= ~IN_USE;
    if (block->size & FOLLOWS_FREE) {
        uint32_t before = ((uint32_t *)block)[-1];
        block = (struct block *)((char *)block - before);
        unlist(block);
        size += before;
    }
    struct block *after = AT(block, size);
    if ((char *)after == _heap_top) {
        _heap_top = (char *)block;
        return;
    }
    if (!(after->size & IN_USE)) {
        unlist(after);
        size += SIZE_OF(after);
        after = AT(block, size);
    }
    after->size |= FOLLOWS_FREE;
    block->size = ((uint32_t *)after)[-1] = size;
    block->link = list_for(size);
    block->next = *block->link;
    if (block->next) block->next->link = &block->next;
    *block->link = block;
}

/* Makes two blocks in use of one, and gives the second. */
static struct block *split(struct block *block, uint32_t size)
{
    struct block *rest = AT(block, size);
    rest->size = (SIZE_OF(block) - size) | IN_USE;
    block->size -= SIZE_OF(rest);
    return rest;
}

static void *hand_out(struct block *block, uint32_t size, size_t requested)
{
    if (SIZE_OF(block) - size >= MIN_BLOCK) release(split(block, size));
    block->requested = requested;
    return _heap_given = AT(block, HEADER);
}

static void take(struct block *block)
{
    unlist(block);
    block->size |= IN_USE;
    AT(block, SIZE_OF(block))->size &= ~FOLLOWS_FREE;
}

static int raise_top(uint32_t size)
{
    if (!_heap_top) _heap_top = _heap_start + (-(uintptr_t)_heap_start & (GRAIN - 1));
    if ((uintptr_t)_heap_top + size > (uintptr_t)_heap_end) return 0;
    _heap_top += size;
    return 1;
}

static struct block *find(uint32_t size)
{
    if (size > MAX_REQUEST) return NULL;
    for (struct block **list = list_for(size); list < lists + LISTS; list++) {
        for (struct block *block = *list; block; block = block->next) {
            if (block->size < size) continue;
            take(block);
            return block;
        }
    }
    if (!raise_top(size)) return NULL;
    struct block *block = (struct block *)(_heap_top - size);
    block->size = size | IN_USE;
    return block;
}

static uint32_t size_for(uint32_t requested)
{
    if (requested > MAX_REQUEST) requested = MAX_REQUEST;
    return requested == 0 ? MIN_BLOCK : (requested + HEADER + GRAIN - 1) & ~(uint32_t)(GRAIN - 1);
}

static void *allocate(uint32_t alignment, size_t requested)
{
    uint32_t size = size_for(requested);
    struct block *block = find(alignment > GRAIN ? size + alignment + MIN_BLOCK : size);
    if (!block) {
        errno = ENOMEM;
        return NULL;
    }
    if (((uintptr_t)block + HEADER) & (alignment - 1)) {
        struct block *lead = block;
        block = split(lead, MIN_BLOCK + (-((uintptr_t)lead + MIN_BLOCK + HEADER) & (alignment - 1)));
        release(lead);
    }
    return hand_out(block, size, requested);
}

/* Going on with a pointer that is plainly no block in use would damage the heap. */
static struct block *block_of(void *pointer)
{
    struct block *block = (struct block *)((char *)pointer - HEADER);
    uintptr_t address = (uintptr_t)block;
    _heap_returned = pointer;
    if (address < (uintptr_t)_heap_start || address >= (uintptr_t)_heap_top || address % GRAIN != 0) abort();
    if (!(block->size & IN_USE) || SIZE_OF(block) > (uintptr_t)_heap_top - address) abort();
    return block;
}

static int grow_in_place(struct block *block, uint32_t size)
{
    uint32_t lacking = size - SIZE_OF(block);
    struct block *after = AT(block, SIZE_OF(block));
    if ((char *)after == _heap_top) {
        if (!raise_top(lacking)) return 0;
        block->size += lacking;
        return 1;
    }
    if ((after->size & IN_USE) || after->size < lacking) return 0;
    take(after);
    block->size += SIZE_OF(after);
    return 1;
}

void *malloc(size_t size)
{
    LOCK();
    void *pointer = allocate(GRAIN, size);
    UNLOCK();
    return pointer;
}

void *aligned_alloc(size_t alignment, size_t size)
{
    if (alignment == 0 || (alignment & (alignment - 1)) != 0) {
        errno = EINVAL;
        return NULL;
    }
    LOCK();
    void *pointer = allocate(alignment, size);
    UNLOCK();
    return pointer;
}

void free(void *pointer)
{
    if (!pointer) return;
    LOCK();
    release(block_of(pointer));
    UNLOCK();
}

void *realloc(void *pointer, size_t requested)
{
    void *result = NULL;
    uint32_t size = size_for(requested);
    LOCK();
    struct block *block = pointer ? block_of(pointer) : NULL;
    if (!block) result = allocate(GRAIN, requested);
    else if (requested == 0) release(block);
    else if (size <= SIZE_OF(block) || grow_in_place(block, size)) result = hand_out(block, size, requested);
    else if ((result = allocate(GRAIN, requested))) {
        memcpy(result, pointer, (size_t)block->requested);
        release(block);
    }
    UNLOCK();
    return result;
}
