import { loadFirmware, startMachine } from '../../adapter/simulation/launch/launch';
import { watchBoard, type BoardMessage } from '../../adapter/simulation/parts/board-messages';
import { Session } from '../../adapter/simulation/session/session';
import type { Machine, MachineOptions } from '../../emulator/machine';
import { PartFile } from '../../host/parts/part-file';
import { MAIN_FILE } from './assemble';
import { TestMachine } from './machine';
import { memoryFiles } from './memory-files';

export const PART_FILE = '/project/part.mjs';

/** The text of a part whose function has this body, which starts on line 2. */
export const partWith = (body: string) => `export default function attach(board, settings) {\n${body}\n}\n`;

/** A sleeping machine with one part of the user's, named "own". `reports` has all that it has told. */
export function machineWithPart(body: string, settings = {}, options: MachineOptions = {}) {
  const files = memoryFiles({ [PART_FILE]: partWith(body) });
  const machine = new TestMachine({
    translate: false,
    ...options,
    board: { parts: { own: { type: './part.mjs', ...settings }, ...options.board?.parts } },
    loadPart: (name) => new PartFile(name, PART_FILE, files),
  }).asleep();
  const reports = machine.board.reports.takeWaiting();
  machine.board.reports.on((report) => reports.push(report));
  return Object.assign(machine, { reports });
}

/** A session with history, of a source on a board with these parts. A `body` adds a part named "own". */
export function sessionWithParts(source: string, parts = {}, body?: string, options = {}) {
  const project = { board: { parts: { ...(body && { own: { type: './part.mjs' } }), ...parts } } };
  const files = memoryFiles({
    [MAIN_FILE]: source,
    '/project/tlcs900.json': JSON.stringify(project),
    [PART_FILE]: partWith(body ?? ''),
  });
  const firmware = loadFirmware(MAIN_FILE, {}, files);
  const session = new Session(firmware, startMachine(firmware, options), { historyBytes: 64 << 20 });
  const messages: BoardMessage[] = [];
  watchBoard(session, (message) => messages.push(message));
  return Object.assign(session, { messages, files });
}

/** A widget of a part, by default its first. */
export function widgetOf({ board }: Machine, part: string, label?: string) {
  return board.models.get(part)!.widgets.find((widget) => (label ?? widget.label) === widget.label)!;
}

/** Sets up SPI in full duplex with PR2 low. `exchange` sends A, and gives the answer in A. */
export const SPI_ASM = {
  start: ' org 3000h\n ld (PRCR),0Eh\n ld (PRFC),0Fh\n ldw (SPIMD),6043h\n ldw (SPICT),8Dh\n',
  exchange: 'exchange: ld (SPITD0),a\n.wait: bit 0,(SPIST)\n jr z,.wait\n ld a,(SPIRD0)\n ret\n',
};

/** Puts CS1 at 400000H, 8 bits wide. */
export const CS1_ASM = ' org 3000h\n ld (P8FC),06h\n ld (MSAR1),40h\n ld (MAMR1),0FFh\n ld (B1CSH),80h\n';
