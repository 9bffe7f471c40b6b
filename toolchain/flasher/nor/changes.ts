import { counted } from '../../../base/numbers';
import type { Segment } from '../../object/program';
import type { EraseQuestion } from '../common/events';
import { spansOf } from '../common/spans';
import type { Task } from '../link/transport';
import { bytesIn, clip, isBlank } from '../loader/memory';
import type { EraseSector } from './flash-part';
import type { KeptData } from './kept-data';
import type { NorFlash } from './nor-flash';

/** What must be done to one sector. */
export interface Change {
  readonly sector: EraseSector;
  readonly erases: boolean;
  /** All that is wanted in the sector if it is erased, else what is missing. */
  readonly pieces: readonly Segment[];
}

/** Looks at each sector that `wanted` touches. It changes nothing. */
export function* findChanges(
  flash: NorFlash,
  sectors: readonly EraseSector[],
  wanted: readonly Segment[],
): Task<Change[]> {
  const changes: Change[] = [];
  const total = bytesIn(wanted);
  let done = 0;
  for (const sector of sectors) {
    const pieces = clip(wanted, sector);
    const missing: Segment[] = [];
    let erases = false;
    for (let i = 0; i < pieces.length && !erases; i++) {
      const contents = yield* flash.contentsOf(pieces[i]);
      if (contents !== 'same') missing.push(pieces[i]);
      erases = contents === 'other';
    }
    if (missing.length > 0) changes.push({ sector, erases, pieces: erases ? pieces : missing });
    if (pieces.length > 0) flash.client.wire.progress((done += bytesIn(pieces)), total);
  }
  return changes;
}

export function questionAbout(changes: readonly Change[], leftOver: readonly KeptData[]): EraseQuestion {
  const sectors = changes
    .filter(({ erases }) => erases)
    .map(({ sector: { address, length } }) => ({ address, length }));
  const pieces = changes.flatMap((change) => change.pieces);
  const place = spansOf(pieces.map(({ address, bytes }) => ({ address, length: bytes.length })));
  const erasing = `Erase ${counted(sectors.length, 'sector')} (${spansOf(sectors)})`;
  let action = `${erasing} and write ${bytesIn(pieces)} bytes at ${place}?`;
  if (sectors.length === 0) action = `Write ${bytesIn(pieces)} bytes to blank flash at ${place}?`;
  else if (pieces.every(({ bytes }) => isBlank(bytes))) action = `${erasing}, so that ${place} is blank?`;
  const restoring = leftOver.map(({ file }) => ` What an interrupted job kept in ${file} is put back.`);
  return { message: action + restoring.join(''), sectors };
}
