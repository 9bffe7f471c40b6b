#include "common.h"

static uint64_t sum;

static void add(uint64_t bits)
{
    sum = (sum << 7 | sum >> 57) + bits;
}

int main(void)
{
    for (int round = 0; round < 20 * SCALE; round++) {
        for (int i = 0; i < 50; i++) {
            double x = any_double(), y = i % 4 ? any_double() : -from_bits(to_bits(x) + next() % 1000);
            float a = (float)x, b = (float)y;
            uint64_t n = next64();
            n >>= next() % 64;
            double results[] = {x + y, x - y, x * y, x / y, a + b, a - b, a * b, a / b, a,
                                (double)n, (float)n, (double)-(int64_t)(n / 2), (float)(int32_t)n, (double)(uint32_t)n};
            for (size_t k = 0; k < COUNT(results); k++) add(to_bits(results[k]));
            add((x < y) + 2 * (x <= y) + 4 * (x == y) + 8 * (a > b) + 16 * (a >= b) + 32 * (a != b));
            if (x > -2e3 && x < 2e3) add((uint64_t)((int64_t)(x * 1e15) + (int32_t)(a * 1e6f) + (uint32_t)(x * x * 1e3)));
        }
        printf("%016" PRIx64 "\n", sum);
    }
    return 0;
}
