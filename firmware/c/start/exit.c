#include <stdlib.h>
#include "start.h"

#define ABORTED 134

void (*_run_at_exit)(void);
void (*_run_at_abort)(void);

void _Exit(int status)
{
    _drain_uart();
    _stop(status);
}

void exit(int status)
{
    if (_run_at_exit) _run_at_exit();
    _Exit(status);
}

void abort(void)
{
    if (_run_at_abort) _run_at_abort();
    _Exit(ABORTED);
}
