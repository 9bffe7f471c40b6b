/* A polled driver for an LM75 on the I2C block. Temperatures are in half degrees. */
#include <stdbool.h>
#include <stdint.h>
#include <tmp92cz26a.h>

#define LM75_ADDRESS 0x48
#define LM75_ALERT 0x08 /* on PC3, low while it is too hot */

enum lm75_register { LM75_TEMPERATURE, LM75_CONFIGURATION, LM75_HYSTERESIS, LM75_LIMIT };

#define I2C_RATE 0x04
#define I2C_ONE_BIT 0x20

static void i2c_open(void)
{
    PVFC2 = 0xC0; /* PV6 and PV7 become SDA and SCL, with open drains */
    PVCR = 0xC0;
    PVFC = 0xC0;
    SBICR0 = 0x80;
    SBICR1 = SBICR1_ACK_MASK | I2C_RATE;
    SBICR2 = 0x18;
}

/* Waits for the end of a word, and tells whether it was acknowledged. */
static bool i2c_wait(void)
{
    while (SBISR & SBISR_PIN_MASK) {}
    return !(SBISR & SBISR_LRB_MASK);
}

static bool i2c_start(uint8_t address, bool reads)
{
    SBICR1 = SBICR1_ACK_MASK | I2C_RATE;
    SBIDBR = address << 1 | reads;
    SBICR2 = 0xF8;
    return i2c_wait();
}

static bool i2c_send(uint8_t byte)
{
    SBIDBR = byte;
    return i2c_wait();
}

static void i2c_stop(void)
{
    SBICR2 = 0xD8;
    while (SBISR & SBISR_BB_MASK) {}
}

/* Each read of SBIDBR starts the next word. The last byte gets no acknowledge: one high bit takes its place. */
static void i2c_receive(uint8_t *bytes, int count)
{
    for (int i = 0; i <= count; i++) {
        if (i >= count - 1)
            SBICR1 = (i == count ? I2C_ONE_BIT : 0) | I2C_RATE;
        uint8_t byte = SBIDBR;
        if (i > 0)
            bytes[i - 1] = byte;
        i2c_wait();
    }
}

static bool lm75_read(enum lm75_register which, int *half_degrees)
{
    uint8_t bytes[2];
    bool answers = i2c_start(LM75_ADDRESS, false) && i2c_send(which);
    i2c_stop();
    if (!answers)
        return false;
    answers = i2c_start(LM75_ADDRESS, true);
    if (answers) {
        i2c_receive(bytes, 2);
        *half_degrees = (int8_t)bytes[0] * 2 + (bytes[1] >> 7);
    }
    i2c_stop();
    return answers;
}

static bool lm75_write(enum lm75_register which, int half_degrees)
{
    uint16_t word = (unsigned)half_degrees << 7;
    bool taken = i2c_start(LM75_ADDRESS, false) && i2c_send(which) && i2c_send(word >> 8) && i2c_send(word & 0xFF);
    i2c_stop();
    return taken;
}

static bool lm75_alerts(void)
{
    return !(PC & LM75_ALERT);
}
