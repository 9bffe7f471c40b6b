// Put the part on the board in tlcs900.json, by its path from that file:
//
//   { "board": { "parts": { "NAME": { "type": "./NAME.mjs", "select": "PR2" } } } }

/** @type {import('./tlcs900-part').Attach} */
export default function attach(board, settings) {
  // Keep all that changes here, so that a step back restores it.
  const state = board.state({ level: 0, received: 0 });

  board.spi(settings.select, {
    exchange(byte) {
      state.received = byte;
      return state.level;
    },
  });

  board.slider('level', { min: 0, max: 255, step: 1, get: () => state.level, set: (level) => (state.level = level) });
  board.readout('received', () => state.received);
}
