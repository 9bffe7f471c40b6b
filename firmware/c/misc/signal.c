#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include "../start/start.h"

/* As shells report a program that a signal has ended. */
#define STATUS_BASE 128

static void (*handlers[SIGTERM + 1])(int);

static void raise_abort(void)
{
    raise(SIGABRT);
}

void (*signal(int number, void (*handler)(int)))(int)
{
    if (number <= 0 || number > SIGTERM || handler == SIG_ERR) {
        errno = EINVAL;
        return SIG_ERR;
    }
    void (*previous)(int) = handlers[number];
    handlers[number] = handler;
    _run_at_abort = raise_abort;
    return previous;
}

int raise(int number)
{
    if (number <= 0 || number > SIGTERM) return -1;
    void (*handler)(int) = handlers[number];
    if (handler == SIG_DFL) _Exit(STATUS_BASE + number);
    if (handler == SIG_IGN) return 0;
    handlers[number] = SIG_DFL;
    handler(number);
    return 0;
}
