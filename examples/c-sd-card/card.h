// An SD card on the SPI controller.
#ifndef CARD_H
#define CARD_H

#include <stdbool.h>
#include <stdint.h>

#define BLOCK_SIZE 512

bool start_card(void);
// False if the card refuses, or the CRC is wrong.
bool read_block(uint32_t number, uint8_t block[BLOCK_SIZE]);

#endif
