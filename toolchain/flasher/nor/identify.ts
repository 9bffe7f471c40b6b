import { fromLittleEndian } from '../../../base/bytes';
import { DownloadError } from '../common/failure';
import type { Task } from '../link/transport';
import type { LoaderClient } from '../loader/client';
import { read, write, writeSfrs, type BusStep } from '../loader/script';
import { partFrom, unknownPart, type Answers, type Dialect, type FlashPart } from './flash-part';

/** The flash is selected at every external address. */
const FLASH = 0x800000;
/** An erase from before may have to end first. */
const BUSY_MS = 2000;
const DQ5 = 0x20;
const WORDS = { ids: 16, mark: 0x10, sample: 8, table: 0x80 };
const LONG_ID = 0x7e;

const WIRINGS = [
  { width: 2, stride: 2 },
  { width: 1, stride: 2 },
  { width: 1, stride: 1 },
] as const;
type Wiring = (typeof WIRINGS)[number];

/** As word addresses. Older SST parts need the second pair. */
const UNLOCKS = [
  [0x555, 0x2aa],
  [0x5555, 0x2aaa],
];

/** In byte mode A-1 goes on with the pattern of the other lines. */
function unlockFor({ width, stride }: Wiring, [first, second]: readonly number[]): Dialect['unlock'] {
  return [first * stride, second * stride + (width < stride ? 1 : 0)];
}

/** As a start from the flash would, but with 7 waits: 150 ns at 60 MHz. The boot ROM gets out of the way. */
function openBus({ chip }: LoaderClient, { width }: Wiring): BusStep[] {
  const isWide = Number(width === 2);
  const pins = { P1FC: isWide, P4FC: 0xff, P5FC: 0xff, P6FC: 0xff, P7FC: 0x01, PJFC: 0x04, P8: 0xfb };
  return writeSfrs(chip, { B2CSL: 0xaa, B2CSH: 0x80 | isWide, ...pins, BROMCR: 0x06 });
}

/** None of these cycles starts a program or an erase in either command set. */
function* askPart(client: LoaderClient, wiring: Wiring): Task<Answers> {
  const { width, stride } = wiring;
  const code = (offset: number, value: number) => write(FLASH + offset, width, value);
  const unlocked = ([first, second]: Dialect['unlock'], value: number) => [
    code(first, 0xaa),
    code(second, 0x55),
    code(first, value),
  ];
  const unlocks = UNLOCKS.map((pair) => unlockFor(wiring, pair));
  const leave = [code(0, 0xf0), code(0, 0xff)];
  /** Each entry is tried, and gives the words that it shows if they are not the contents. */
  function* tryEntries(
    text: string,
    entries: BusStep[][],
    from: number,
    count: number,
  ): Task<(number[] | undefined)[]> {
    const look = read(FLASH + from * stride, count * stride);
    const { data } = yield* client.script(text, [look, ...entries.flatMap((entry) => [...entry, look, ...leave])]);
    const [contents, ...shown] = [0, ...entries].map((_, entry) =>
      Array.from({ length: count }, (_, word) => {
        const at = (entry * count + word) * stride;
        return fromLittleEndian(data.subarray(at, at + width));
      }),
    );
    return shown.map((words) => (words.some((word, index) => word !== contents[index]) ? words : undefined));
  }

  const settle: BusStep = { kind: 'wait for toggling', address: FLASH, value: DQ5 };
  // If the flash reports an old failure, the loader resets it and skips the rest.
  yield* client.script('Open the bus', [...openBus(client, wiring), code(0, 0xffff), settle], BUSY_MS);
  yield* client.script('Reset the flash', [code(0, 0xf0), ...unlocked(unlocks[0], 0xf0), code(0, 0xff)]);

  // The high byte does not count. It is FFH so that data lines which nothing drives do not read as the table's zeros.
  const query = 0xff98;
  const entries = [
    [code(0x55 * stride, query)],
    [code(0x555 * stride, query)],
    ...unlocks.map((pair) => unlocked(pair, query)),
  ];
  const marks = yield* tryEntries('CFI query', entries, WORDS.mark, WORDS.sample);
  const entry = entries.find((_, index) => String.fromCharCode(...(marks[index]?.slice(0, 3) ?? [])) === 'QRY');
  let cfi: number[] | undefined;
  if (entry) {
    const { data } = yield* client.script('Read the CFI table', [
      ...entry,
      read(FLASH, WORDS.table * stride),
      ...leave,
    ]);
    cfi = Array.from({ length: WORDS.table }, (_, word) => data[word * stride]);
  }

  const shown = yield* tryEntries(
    'Ask for the IDs',
    unlocks.map((pair) => unlocked(pair, 0x90)),
    0,
    WORDS.ids,
  );
  const answering = Math.max(
    shown.findIndex((words) => words !== undefined),
    0,
  );
  const words = shown[answering] ?? [];
  const ids = words.slice(0, 2).concat((words[1] & 0xff) === LONG_ID ? words.slice(0x0e, 0x10) : []);
  return { width, stride, unlock: unlocks[answering], ids, cfi };
}

/** Finds the width of the bus and the part, and leaves the bus open. Throws `DownloadError`. */
export function* identifyFlash(client: LoaderClient): Task<FlashPart> {
  let unknown: Answers | undefined;
  for (const wiring of WIRINGS) {
    const answers = yield* askPart(client, wiring);
    const part = partFrom(answers);
    if (part) return part;
    if (answers.ids.length === 0) continue;
    unknown = answers;
    // A part in byte mode leaves the high byte undriven, or repeats the low one.
    if (answers.ids[0] <= 0xff) break;
  }
  if (unknown) throw unknownPart(unknown, 'it has no CFI table, and its IDs are not in our list');
  throw new DownloadError('no-flash', 'no flash answers with a CFI table or with its IDs');
}
