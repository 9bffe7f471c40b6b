#include <assert.h>
#include "display.h"

static char character_at(int row, int column)
{
    display_move(row, column);
    display_wait();
    return DISPLAY_DATA;
}

void test_prints_where_it_is_told(void)
{
    display_open();
    display_move(1, 3);
    display_print("ok");
    assert(character_at(1, 3) == 'o' && character_at(1, 4) == 'k' && character_at(0, 3) == ' ');
}

void test_is_busy_while_it_clears(void)
{
    display_open();
    display_print("x");
    display_command(0x01);
    assert(DISPLAY_CONTROL & DISPLAY_BUSY);
    assert(character_at(0, 0) == ' ');
}
