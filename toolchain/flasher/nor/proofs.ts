import { addressH } from '../../../base/hex';
import { ERASED } from '../../images/formats/binary';
import type { Segment } from '../../object/program';
import { piecesOf } from '../../object/segments';
import { DownloadError } from '../common/failure';
import { spanOf } from '../common/spans';
import type { Task } from '../link/transport';
import { BLOCK_BYTES } from '../loader/client';
import { isBlank } from '../loader/memory';
import type { Change } from './changes';
import type { FlashCommands } from './commands';
import type { NorFlash } from './nor-flash';

/** An Intel part that lacks the buffer would take these, as data, for the start of a command that changes it. */
const RISKY_DATA = [0x10, 0x20, 0x30, 0x40, 0x60, 0xb8, 0xc0];
const TRY = 'Try to program';
const MAX_BLOCKS_SEARCHED = 8;

/**
 * Checks that are made with one word, before anything is erased. The word lies in what the job replaces anyway: it gets
 * its final value where the cells are blank, and else loses one bit.
 */
export class Proofs {
  private isProgrammable = false;
  /** The MMU and the address lines that are known to work. */
  private readonly proven = new Set<string>();

  constructor(
    private readonly flash: NorFlash,
    private readonly commands: FlashCommands,
  ) {}

  /** Also finds out whether the write buffer works. Does nothing once it has succeeded, or if no word will do. */
  *proveProgramming(change: Change): Task {
    const { commands, flash } = this;
    const trial = this.isProgrammable ? undefined : yield* this.trialIn(change);
    if (!trial) return;
    let failure = yield* commands.program(trial, TRY);
    if (failure && commands.bufferUnits > 0) {
      commands.bufferUnits = 0;
      failure = yield* commands.program(trial, TRY);
      const message = 'the write buffer that the flash claims does not work, so it is programmed without';
      if (!failure) flash.client.wire.emit({ kind: 'warning', message });
    }
    if (failure) {
      const message = `the flash cannot be programmed at ${addressH(trial.address)}, so nothing was erased: ${failure}`;
      throw new DownloadError('program-failed', message);
    }
    this.isProgrammable = true;
  }

  /** Erasing a banked sector must not hit another one. Sectors that hold different data are not the same sector. */
  *proveDistinct(change: Change): Task {
    const { flash } = this;
    const { address, length } = change.sector;
    for (const alias of flash.aliasesOf(address)) {
      if (this.proven.has(alias.cause)) continue;
      const crc = yield* flash.checksum(alias.address, length);
      if (crc === (yield* flash.checksum(address, length))) {
        const trial = yield* this.trialIn(change);
        if (trial) yield* this.proveProgramming(change);
        const failure = trial && (yield* this.commands.program(trial, TRY));
        if (!trial || failure || crc !== (yield* flash.checksum(alias.address, length))) {
          const changed = trial && !failure ? ` Only the word at ${addressH(trial.address)} was changed.` : '';
          throw new DownloadError(
            'unsupported-flash',
            `${spanOf(address, length)} cannot be told from ${spanOf(alias.address, length)}, so nothing was erased`,
            [`Check ${alias.cause}: both addresses seem to reach the same cells.${changed}`],
          );
        }
      }
      this.proven.add(alias.cause);
    }
  }

  /** One unit of the bus, with the value to program. Blank cells are preferred. */
  private *trialIn({ erases, pieces }: Change): Task<Segment | undefined> {
    const { width } = this.flash.part;
    const blocks = [...piecesOf({ segments: pieces }, BLOCK_BYTES)].filter(({ bytes }) => erases || !isBlank(bytes));
    let fallback: Segment | undefined;
    for (const { address, bytes: wanted } of blocks.slice(0, MAX_BLOCKS_SEARCHED)) {
      const start = address - (address % width);
      const end = Math.ceil((address + wanted.length) / width) * width;
      // The first word of a blank stretch will nearly always do, and a slow line is spared the rest.
      const present = erases || wanted.length < 2 * width ? yield* this.flash.read(start, end - start) : undefined;
      for (let at = start; at < end; at += width) {
        if (!present && (at < address || at + width > address + wanted.length)) continue;
        const old = present?.subarray(at - start, at - start + width) ?? new Uint8Array(width).fill(ERASED);
        const bytes = old.map((byte, lane) => {
          const final = at + lane >= address ? wanted.at(at + lane - address) : undefined;
          return final === undefined ? byte : erases ? byte & (byte - 1) : final;
        });
        if (bytes.every((byte, lane) => byte === old[lane]) || RISKY_DATA.includes(bytes[0])) continue;
        if (isBlank(old)) return { address: at, bytes };
        fallback ??= { address: at, bytes };
      }
      if (fallback) break;
    }
    return fallback;
  }
}
