// A 1 MB serial flash with the commands that the 25 series shares. Give it an "image", and "writable", to keep its
// contents in a file.
const [PROGRAM, READ, STATUS, WRITE_ENABLE, ERASE_SECTOR, READ_ID] = [0x02, 0x03, 0x05, 0x06, 0x20, 0x9f];
const [SIZE, SECTOR, PAGE] = [1 << 20, 4096, 256];
const ID = [0xef, 0x40, 0x14];
const BUSY_SECONDS = { [PROGRAM]: 0.0007, [ERASE_SECTOR]: 0.045 };

/** @type {import('../common/tlcs900-part.generated').Attach} */
export default function attach(board, { select, image, writable }) {
  const memory = board.storage(SIZE, { image, writable });
  const state = board.state({ command: 0, bytes: 0, address: 0, mayWrite: false, isBusy: false });
  const work = board.timer(() => (state.isBusy = state.mayWrite = false));

  /** The data byte with this number, after a command's address. */
  function transfer(byte, index) {
    const { command, address } = state;
    if (command === READ) return memory.read((address + index) % SIZE);
    if (command !== PROGRAM || !state.mayWrite) return;
    // Programming wraps within a page, and only clears bits.
    const offset = address - (address % PAGE) + ((address + index) % PAGE);
    memory.write(offset, memory.read(offset) & byte);
  }

  board.spi(select, {
    select: () => (state.command = state.bytes = state.address = 0),
    exchange(byte) {
      const index = state.bytes++;
      if (index === 0) state.command = state.isBusy && byte !== STATUS ? 0 : byte;
      else if (state.command === STATUS) return (state.mayWrite ? 2 : 0) | (state.isBusy ? 1 : 0);
      else if (state.command === READ_ID) return ID[index - 1];
      else if (index <= 3) state.address = ((state.address << 8) | byte) % SIZE;
      else return transfer(byte, index - 4);
    },
    deselect() {
      const { command, address } = state;
      if (command === WRITE_ENABLE) state.mayWrite = true;
      if (!(command in BUSY_SECONDS) || state.bytes < 4) return;
      if (!state.mayWrite) return board.log('a write is ignored, as Write Enable did not come first');
      if (command === ERASE_SECTOR) memory.write(address - (address % SECTOR), new Uint8Array(SECTOR).fill(0xff));
      state.isBusy = true;
      work.after(BUSY_SECONDS[command]);
    },
  });

  board.light('busy', { colour: 'yellow', get: () => state.isBusy });
  board.readout('first byte', () => memory.read(0));
}
