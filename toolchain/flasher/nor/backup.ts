import { ADDRESS_SPACE, BOOT_ROM_START, RAM_END } from '../../../chip/memory-map';
import type { Segment } from '../../object/program';
import { piecesOf } from '../../object/segments';
import type { AddressRange } from '../common/events';
import { DownloadError } from '../common/failure';
import { spanOf } from '../common/spans';
import type { Task } from '../link/transport';
import { clip, erased, isBlank, RemoteMemory } from '../loader/memory';
import { readVerified, type ReadProgress } from '../loader/verified-read';
import { WINDOW, type NorFlash } from './nor-flash';

const COMPARED_BYTES = 0x10000;

/** `doubt` is to be thrown once the bytes are safe: some of them may not be the part's. */
export interface Reading extends Segment {
  readonly doubt?: DownloadError;
}

function areEqual(bytes: Uint8Array, first: number, second: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (bytes[first + i] !== bytes[second + i]) return false;
  return true;
}

/** A window that never moved would show bank 2 for bank 0. Most of bank 0 can also be seen without the MMU. */
function* doubtOfMmu(flash: NorFlash, whole: Segment): Task<DownloadError | undefined> {
  if (!areEqual(whole.bytes, 0, WINDOW.start, WINDOW.size)) return undefined;
  const direct = new RemoteMemory(flash.client);
  const segments = clip([whole], { address: RAM_END, length: BOOT_ROM_START - RAM_END });
  for (const piece of piecesOf({ segments }, COMPARED_BYTES)) {
    if ((yield* direct.contentsOf(piece)) === 'same') continue;
    const beyond = whole.bytes.length > ADDRESS_SPACE ? ' and all from 1000000H on' : '';
    const message = `${spanOf(0, WINDOW.size)}${beyond} could not be read: the MMU does not switch banks`;
    return new DownloadError('unreadable', message, [
      'The addresses of LOCALRZ and LOCALWZ are inferred: "corrections" can move them.',
    ]);
  }
  return undefined;
}

/** With an address line open, each stretch shows again where that line would be high. */
function doubtOfLines({ bytes }: Segment): DownloadError | undefined {
  for (let span = ADDRESS_SPACE; span < bytes.length && !isBlank(bytes); span *= 2) {
    const starts = Array.from({ length: bytes.length / span / 2 }, (_, index) => 2 * span * index);
    if (!starts.every((start) => areEqual(bytes, start, start + span, span))) continue;
    const message = `${spanOf(span, span)} may not have been read: it is the same as ${spanOf(0, span)}`;
    const line = `EA${Math.log2(span)}`;
    return new DownloadError('unreadable', message, [
      `Check that ${line} reaches the flash. If it does, the flash holds two copies.`,
    ]);
  }
  return undefined;
}

/** The whole part, at `part.base`. */
export function* readWhole(flash: NorFlash, onProgress: ReadProgress): Task<Reading> {
  const whole = yield* readVerified(flash, flash.whole, onProgress);
  if (flash.part.size < ADDRESS_SPACE) return whole;
  return { ...whole, doubt: (yield* doubtOfMmu(flash, whole)) ?? doubtOfLines(whole) };
}

/** At the addresses that were asked for, whichever copy of the flash they name. */
export function* readRange(flash: NorFlash, range: AddressRange, onProgress: ReadProgress): Task<Reading> {
  const pieces = flash.fold(range);
  const bytes = erased(range.length);
  for (const piece of pieces) {
    bytes.set((yield* readVerified(flash, piece, onProgress)).bytes, piece.given - range.address);
  }
  return { address: range.address, bytes };
}
