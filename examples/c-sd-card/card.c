// SPICT's low five bits and SPIST's flags are working values: their data book pages are not at hand.

#include "card.h"

#include <tmp92cz26a.h>

#define SPI_SLOW 0x6047 // MSB first, SPDO rests high, clock on, fSYS/256
#define SPI_FAST 0x6043 // fSYS/4
#define SELECTED 0x008D // pins on, /SPCS low, a byte in for each byte out
#define DESELECTED (SELECTED | 0x0040)
#define CRC_CLEAR (SELECTED | 0xC000) // CRC16 of what is received, held at 0
#define CRC_RUN (CRC_CLEAR | 0x2000)
#define RECEIVED 0x01

enum command { GO_IDLE = 0, CHECK_VOLTAGE = 8, READ_BLOCK = 17, START_UP = 41, APPLICATION = 55, READ_OCR = 58 };

#define NOTHING 0xFF
#define IDLE 0x01
#define DATA_TOKEN 0xFE
#define HIGH_CAPACITY 0x40000000UL

// A standard card counts bytes, and one of high capacity blocks.
static bool counts_blocks;

// A write of 16 bits to SPITD0 would send two bytes.
static uint8_t exchange(uint8_t byte)
{
    *(sfr8_t *)SPITD0_ADDRESS = byte;
    while (!(SPIST & RECEIVED)) continue;
    return *(sfr8_t *)SPIRD0_ADDRESS;
}

static uint8_t await_answer(long tries)
{
    uint8_t answer = NOTHING;
    while (answer == NOTHING && tries-- > 0) answer = exchange(NOTHING);
    return answer;
}

static uint32_t receive_long(void)
{
    uint32_t value = 0;
    for (int i = 0; i < 4; i++) value = value << 8 | exchange(NOTHING);
    return value;
}

// The card checks the CRC of only two commands, which are always sent alike.
static uint8_t send(enum command command, uint32_t argument)
{
    exchange(NOTHING);
    exchange(0x40 | command);
    for (int shift = 24; shift >= 0; shift -= 8) exchange((uint8_t)(argument >> shift));
    exchange(command == GO_IDLE ? 0x95 : command == CHECK_VOLTAGE ? 0x87 : NOTHING);
    return await_answer(10);
}

bool start_card(void)
{
    PRCR = 0x0E; // PR0 to PR3 become SPDI, SPDO, /SPCS and SPCLK
    PRFC = 0x0F;
    SPIMD = SPI_SLOW; // at most 400 kHz until the card is ready
    SPICT = DESELECTED;
    for (int i = 0; i < 10; i++) exchange(NOTHING); // at least 74 clocks first
    SPICT = SELECTED;
    if (send(GO_IDLE, 0) != IDLE || send(CHECK_VOLTAGE, 0x1AA) != IDLE) return false;
    receive_long();
    for (int tries = 0; tries < 2000; tries++) {
        send(APPLICATION, 0);
        if (send(START_UP, HIGH_CAPACITY) != 0) continue;
        send(READ_OCR, 0);
        counts_blocks = receive_long() & HIGH_CAPACITY;
        SPIMD = SPI_FAST;
        return true;
    }
    return false;
}

bool read_block(uint32_t number, uint8_t block[BLOCK_SIZE])
{
    if (send(READ_BLOCK, counts_blocks ? number : number * BLOCK_SIZE) != 0) return false;
    if (await_answer(100000) != DATA_TOKEN) return false;
    SPICT = CRC_CLEAR;
    SPICT = CRC_RUN;
    for (int i = 0; i < BLOCK_SIZE; i++) block[i] = exchange(NOTHING);
    // Data followed by its CRC has a CRC of 0.
    exchange(NOTHING);
    exchange(NOTHING);
    return SPICR == 0;
}
