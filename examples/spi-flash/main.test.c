#include <assert.h>
#include <string.h>
#include "flash.h"

void test_has_its_id(void)
{
    flash_open();
    assert(flash_id() == 0xEF4014);
}

void test_writes_across_a_page(void)
{
    char copy[8];
    flash_open();
    flash_write(FLASH_PAGE - 3, "abcdefg", 8);
    flash_read(FLASH_PAGE - 3, copy, 8);
    assert(strcmp(copy, "abcdefg") == 0);
}

void test_only_an_erase_sets_bits(void)
{
    uint8_t byte;
    flash_open();
    flash_write(0x1234, "\x0F", 1);
    flash_write(0x1234, "\x3C", 1);
    flash_read(0x1234, &byte, 1);
    assert(byte == 0x0C);
    flash_erase_sector(0x1000);
    flash_read(0x1234, &byte, 1);
    assert(byte == 0xFF);
}
