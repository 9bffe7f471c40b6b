#include "scheduler.h"

#include <tmp92cz26a.h>

// What switch.asm leaves on the stack of a task that is not running.
struct __attribute__((packed)) context {
    uint32_t registers[7];
    uint16_t status;
    void (*resume_at)(void);
};

// System mode, register bank 0, and interrupts on.
#define FIRST_STATUS 0x8800

volatile uint32_t milliseconds;

// The tasks form a ring. The first is main, which has the program's own stack.
static struct task first = {.next = &first};
static struct task *current = &first;

void add_task(struct task *task, void (*function)(void))
{
    struct context *context = (struct context *)(task->stack + STACK_LONGS) - 1;
    *context = (struct context){.status = FIRST_STATUS, .resume_at = function};
    task->stack_pointer = (uint32_t *)context;
    task->next = current->next;
    current->next = task;
}

// Timers 0 and 1 as one of 16 bits: 80 MHz / 8 / 10,000.
void start_scheduler(void)
{
    TA01MOD = 0x41;
    TA0REG = 10000 & 0xFF;
    TA1REG = 10000 >> 8;
    INTETA01 = 1 << INTETA01_ITA1M_SHIFT;
    TA01RUN = 0x0F;
    __EI();
}

static int is_asleep(const struct task *task)
{
    return (int32_t)(task->wakes_at - milliseconds) > 0;
}

// Called by switch.asm. If all tasks sleep, the one that ran goes on, and halts.
uint32_t *choose_task(uint32_t *stack_pointer)
{
    struct task *previous = current;
    previous->stack_pointer = stack_pointer;
    do current = current->next;
    while (is_asleep(current) && current != previous);
    return current->stack_pointer;
}

static void yield(void)
{
    __asm(" swi 1");
}

void sleep_ms(uint32_t time)
{
    current->wakes_at = milliseconds + time;
    yield();
    while (is_asleep(current)) __asm(" halt");
}

void lock(struct mutex *mutex)
{
    for (;;) {
        __DI();
        int was_held = mutex->is_held;
        mutex->is_held = 1;
        __EI();
        if (!was_held) return;
        yield();
    }
}

void unlock(struct mutex *mutex)
{
    mutex->is_held = 0;
}
