import { KB } from '../../common/memory-settings';
import type { NorFlashSettings } from './settings';

export interface Sector {
  readonly start: number;
  readonly size: number;
}

/** Runs of like sectors, the boot sectors first at whichever end they are: the order of AMD's CFI tables. */
export function eraseRegions({ sizeKB, sectorKB, bootSectors }: NorFlashSettings): { count: number; size: number }[] {
  const regions: { count: number; size: number }[] = [];
  for (const size of bootSectors?.sizesKB ?? []) {
    const last = regions.at(-1);
    if (last?.size === size * KB) last.count++;
    else regions.push({ count: 1, size: size * KB });
  }
  return [...regions, { count: sizeKB / sectorKB - (bootSectors ? 1 : 0), size: sectorKB * KB }];
}

/** In address order. */
export function sectorsOf(settings: NorFlashSettings): Sector[] {
  const sizes = eraseRegions(settings).flatMap(({ count, size }) => new Array<number>(count).fill(size));
  if (settings.bootSectors?.at === 'top') sizes.reverse();
  let end = 0;
  return sizes.map((size) => ({ start: (end += size) - size, size }));
}

/** Commands take word addresses, in byte mode too, where A-1 does not count. Only a byte-wide part has no A-1. */
export function commandAddressOf(offset: number, { byteWide }: NorFlashSettings): number {
  return byteWide ? offset : offset >> 1;
}
