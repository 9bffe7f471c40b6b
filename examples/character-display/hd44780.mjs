// A display of 16 x 2 characters with an HD44780 on the external bus, and RS on A0. It has no cursor, no shifting and no
// characters of its own.
const [COLUMNS, ROWS, ROW_STRIDE] = [16, 2, 0x40];
const [CLEAR, HOME, ENTRY_MODE, DISPLAY, SET_ADDRESS] = [0x01, 0x02, 0x04, 0x08, 0x80];
const [BUSY_FLAG, SPACE] = [0x80, 0x20];

/** @type {import('../common/tlcs900-part.generated').Attach} */
export default function attach(board, settings) {
  const cells = new Uint8Array(128).fill(SPACE);
  const state = board.state({ cells, address: 0, step: 1, isOn: false, busyUntil: 0 });
  const isBusy = () => board.now < state.busyUntil;
  const advance = () => (state.address = (state.address + state.step) & 0x7f);

  /** An instruction is known by its highest bit. */
  function execute(byte) {
    const instruction = byte && 1 << Math.log2(byte);
    if (instruction === SET_ADDRESS) state.address = byte & 0x7f;
    if (instruction === DISPLAY) state.isOn = (byte & 4) !== 0;
    if (instruction === ENTRY_MODE) state.step = byte & 2 ? 1 : -1;
    if (instruction === CLEAR) cells.fill(SPACE);
    if (instruction === CLEAR || instruction === HOME) state.address = 0;
  }

  const peek = (isData) => (isData ? cells[state.address] : (isBusy() ? BUSY_FLAG : 0) | state.address);

  board.bus(settings.select, {
    size: 2,
    peek,
    read(isData) {
      const byte = peek(isData);
      if (isData) advance();
      return byte;
    },
    write(isData, byte) {
      if (isBusy()) return board.log('a write is lost, as the display is busy');
      state.busyUntil = board.now + (!isData && byte < ENTRY_MODE ? 1.52e-3 : 37e-6);
      if (!isData) return execute(byte);
      cells[state.address] = byte;
      advance();
    },
  });

  const rowText = (row) => String.fromCharCode(...cells.subarray(row * ROW_STRIDE, row * ROW_STRIDE + COLUMNS));
  board.display('screen', { columns: COLUMNS, rows: ROWS, text: (row) => (state.isOn ? rowText(row) : '') });
}
