import type { Rule } from './rule';

export const uartOverrun: Rule = {
  id: 'uart-overrun',
  summary: 'A received byte lost because the one before was unread',
  page: 329,
  basis: 'documented',
  watch({ peripherals: { sio }, report }) {
    sio.buffer.overrun.on(() => report('A received byte is lost: SC0BUF was not read in time', { subject: 'UART' }));
  },
};

export const uartOverwrite: Rule = {
  id: 'uart-overwrite',
  summary: 'SC0BUF written while it is still sending',
  page: 324,
  basis: 'inferred',
  watch({ peripherals: { sio }, beforeWrite, report }) {
    beforeWrite('SC0BUF', () => {
      if (sio.transmitter.busy) report('SC0BUF is written before the last byte has left: wait for INTTX0');
    });
  },
};

export const i2sOverrun: Rule = {
  id: 'i2s-overrun',
  summary: 'A write to a full I2S FIFO',
  page: 506,
  basis: 'inferred',
  watch({ peripherals, report }) {
    for (const { name, overrun } of peripherals.i2s) {
      overrun.on(() => report(`A word is lost: the FIFO of ${name} is full`));
    }
  },
};

export const i2sUnderrun: Rule = {
  id: 'i2s-underrun',
  summary: 'An I2S FIFO that runs empty while the channel goes on sending',
  page: 506,
  basis: 'inferred',
  watch({ peripherals, reportIfStill }) {
    for (const channel of peripherals.i2s) {
      const message = `The FIFO of ${channel.name} ran empty: refill it on INT${channel.name}, or clear TXE at the end`;
      // At the end of a sound it runs empty too, but is then switched off.
      channel.underrun.on(() => reportIfStill(() => channel.running, message, { subject: channel.name }));
    }
  },
};

export const spiOverrun: Rule = {
  id: 'spi-overrun',
  summary: 'A write to a full SPI transmit buffer or FIFO',
  page: 495,
  basis: 'documented',
  watch({ peripherals: { spi }, report }) {
    spi.overrun.on(() => report('SPITD is written while it is full, which destroys data'));
  },
};

export const spiUnderrun: Rule = {
  id: 'spi-underrun',
  summary: 'A read of SPIRD with nothing received',
  page: 485,
  basis: 'unverified',
  watch({ peripherals: { spi }, report }) {
    spi.underrun.on(() => report('SPIRD is read while it is empty'));
  },
};
