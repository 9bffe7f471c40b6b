// Tasks of equal priority, which a timer switches between every millisecond.
#ifndef SCHEDULER_H
#define SCHEDULER_H

#include <stdint.h>

#define STACK_LONGS 384

struct task {
    uint32_t *stack_pointer;
    struct task *next;
    uint32_t wakes_at;
    uint32_t stack[STACK_LONGS];
};

struct mutex {
    volatile int is_held;
};

extern volatile uint32_t milliseconds;

// The function must not return.
void add_task(struct task *task, void (*function)(void));
// The caller goes on as a task too.
void start_scheduler(void);

void sleep_ms(uint32_t time);
void lock(struct mutex *mutex);
void unlock(struct mutex *mutex);

#endif
