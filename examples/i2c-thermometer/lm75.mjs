// An LM75 thermometer on I2C. Its registers hold half degrees in their top 9 bits. The configuration register is stored
// but has no effect, so the alert is always in comparator mode.
const [TEMPERATURE, CONFIGURATION, HYSTERESIS, LIMIT] = [0, 1, 2, 3];
const CONVERSION_SECONDS = 0.1;

const wordOf = (celsius) => Math.round(2 * celsius) << 7;

/** @type {import('../common/tlcs900-part.generated').Attach} */
export default function attach(board, settings) {
  const registers = Int16Array.of(wordOf(21), 0, wordOf(75), wordOf(80));
  const state = board.state({ celsius: 21, registers, pointer: TEMPERATURE, bytes: 0, isHot: false });

  const conversion = board.timer(() => {
    registers[TEMPERATURE] = wordOf(state.celsius);
    state.isHot = registers[TEMPERATURE] >= registers[state.isHot ? HYSTERESIS : LIMIT];
  });
  conversion.every(CONVERSION_SECONDS);

  board.i2c(settings.address, {
    start: () => (state.bytes = 0),
    write(byte) {
      const index = state.bytes++;
      if (index === 0) state.pointer = byte & 3;
      else if (state.pointer === TEMPERATURE) return false;
      else if (index === 1) registers[state.pointer] = byte << 8;
      else registers[state.pointer] |= byte & 0x80;
    },
    read() {
      const isHighByte = state.bytes++ % 2 === 0 || state.pointer === CONFIGURATION;
      return registers[state.pointer] >> (isHighByte ? 8 : 0);
    },
  });

  board.pin(settings.alert).drive(() => (state.isHot ? 'low' : 'pull-up'));

  const [get, set] = [() => state.celsius, (celsius) => (state.celsius = celsius)];
  board.slider('celsius', { min: -55, max: 125, step: 0.5, unit: '°C', get, set });
  board.readout('limit', () => `${registers[LIMIT] / 256} °C`);
  board.light('alert', { get: () => state.isHot });
}
