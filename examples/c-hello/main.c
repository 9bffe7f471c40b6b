// Says hello on the UART, at 115200 bps. Press F5.

#include <stdio.h>

int main(void)
{
    printf("Hello, world!\n");
    return 0;
}
