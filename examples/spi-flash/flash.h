/*
 * A polled driver for a serial flash on the SPI controller. SPICT's low five bits and SPIST's flags are working values:
 * their data book pages are not at hand.
 */
#include <stddef.h>
#include <stdint.h>
#include <tmp92cz26a.h>

#define FLASH_PAGE 256
#define FLASH_BUSY 0x01

enum flash_command { PROGRAM = 0x02, READ = 0x03, STATUS = 0x05, WRITE_ENABLE = 0x06, ERASE = 0x20, READ_ID = 0x9F };

#define SELECTED (SPICT_CEN_MASK | SPICT_TXE_MASK | SPICT_FDPXE_MASK | SPICT_RXE_MASK)
#define DESELECTED (SELECTED | SPICT_SPCS_B_MASK)

static void flash_open(void)
{
    PRCR = 0x0E; /* PR0 to PR3 become SPDI, SPDO, /SPCS and SPCLK */
    PRFC = 0x0F;
    SPIMD = 0x6046; /* MSB first, at fSYS/64 */
    SPICT = DESELECTED;
}

static uint8_t exchange(uint8_t byte)
{
    SPITD0 = byte;
    while (!(SPIST & SPIST_REND_MASK)) {}
    return SPIRD0;
}

static void begin(enum flash_command command)
{
    SPICT = SELECTED;
    exchange(command);
}

static void begin_at(enum flash_command command, uint32_t address)
{
    begin(command);
    for (int shift = 16; shift >= 0; shift -= 8)
        exchange(address >> shift);
}

static void end(void)
{
    SPICT = DESELECTED;
}

static void end_and_wait(void)
{
    end();
    begin(STATUS);
    while (exchange(0xFF) & FLASH_BUSY) {}
    end();
}

static uint32_t flash_id(void)
{
    uint32_t id = 0;
    begin(READ_ID);
    for (int i = 0; i < 3; i++)
        id = id << 8 | exchange(0xFF);
    end();
    return id;
}

static void flash_read(uint32_t address, void *buffer, size_t length)
{
    begin_at(READ, address);
    for (uint8_t *to = buffer; length > 0; length--)
        *to++ = exchange(0xFF);
    end();
}

static void flash_erase_sector(uint32_t address)
{
    begin(WRITE_ENABLE);
    end();
    begin_at(ERASE, address);
    end_and_wait();
}

static void flash_write(uint32_t address, const void *buffer, size_t length)
{
    const uint8_t *from = buffer;
    while (length > 0) {
        begin(WRITE_ENABLE);
        end();
        begin_at(PROGRAM, address);
        do
            exchange(*from++);
        while (--length > 0 && ++address % FLASH_PAGE != 0);
        end_and_wait();
    }
}
