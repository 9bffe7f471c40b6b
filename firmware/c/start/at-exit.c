#include <stdlib.h>
#include "start.h"

#define MAX_HANDLERS 32

struct handlers {
    int count;
    void (*functions[MAX_HANDLERS])(void);
};

static struct handlers usual, quick;

static int add(struct handlers *handlers, void (*function)(void))
{
    if (handlers->count == MAX_HANDLERS) return -1;
    handlers->functions[handlers->count++] = function;
    return 0;
}

static void run(struct handlers *handlers)
{
    while (handlers->count > 0) handlers->functions[--handlers->count]();
}

static void run_usual(void)
{
    run(&usual);
}

int atexit(void (*function)(void))
{
    _run_at_exit = run_usual;
    return add(&usual, function);
}

int at_quick_exit(void (*function)(void))
{
    return add(&quick, function);
}

void quick_exit(int status)
{
    run(&quick);
    _Exit(status);
}
