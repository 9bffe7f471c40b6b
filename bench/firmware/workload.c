/* Sorting, a filter, a checksum and a walk through a list: the C compiler's benchmark. */
#include <stdint.h>
#include <stdio.h>

#define COUNT 64
#define TAPS 16

struct node {
    struct node *next;
    int16_t value;
};

static int16_t samples[COUNT], taps[TAPS];
static struct node nodes[COUNT];

static uint16_t add_to_crc(uint16_t crc, uint8_t byte)
{
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++)
        crc = crc & 1 ? crc >> 1 ^ 0xA001 : crc >> 1;
    return crc;
}

static void sort(int16_t *values, int count)
{
    for (int i = 1; i < count; i++) {
        int16_t value = values[i];
        int at = i;
        for (; at > 0 && values[at - 1] > value; at--)
            values[at] = values[at - 1];
        values[at] = value;
    }
}

static int32_t filter(const int16_t *window)
{
    int32_t sum = 0;
    for (int i = 0; i < TAPS; i++)
        sum += (int32_t)window[i] * taps[i];
    return sum >> 8;
}

int main(void)
{
    uint16_t crc = 1;
    for (int i = 0; i < TAPS; i++)
        taps[i] = i * (TAPS - i);
    for (int round = 0; round < 20; round++) {
        struct node *list = NULL;
        for (int i = 0; i < COUNT; i++)
            samples[i] = crc = add_to_crc(crc, i);
        sort(samples, COUNT);
        for (int i = 0; i + TAPS <= COUNT; i++) {
            nodes[i] = (struct node){list, filter(samples + i)};
            list = &nodes[i];
        }
        for (; list; list = list->next)
            crc = add_to_crc(crc, list->value);
    }
    printf("%04X\n", crc);
}
