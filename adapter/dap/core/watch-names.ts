import { addressH } from '../../../base/hex';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import type { Watchpoint } from '../../../protocol/channel';
import type { BreakpointLocation } from '../../debug/breakpoints/breakpoint';

// A breakpoint that is set in a panel is kept by the client as a function breakpoint, so its name must say it all.

export interface NamedWatch {
  readonly watchpoint: Watchpoint;
  readonly place: BreakpointLocation & { kind: 'data' };
}

export const registerWatchName = (register: string) => `Access to ${register}`;

export function pixelWatchName({ x, y }: { x: number; y: number }, address: number, length: number): string {
  return `Write to pixel (${x}, ${y}) at ${addressH(address)}/${length}`;
}

/** Undefined for any other name. */
export function watchNamed(name: string, facts: CorrectedChip): NamedWatch | undefined {
  const [, label, x, y, range] = /^(Write to pixel \((\d+), (\d+)\)) at (\w+\/\d+)$/.exec(name) ?? [];
  if (label)
    return {
      watchpoint: { label, pixel: { x: Number(x), y: Number(y) } },
      place: { kind: 'data', range, access: 'write' },
    };
  const sfr = facts.sfrNamed(/^Access to (\w+)$/.exec(name)?.[1] ?? '');
  if (!sfr) return undefined;
  return {
    watchpoint: { label: name, register: sfr.name },
    place: { kind: 'data', range: `${sfr.address}/${sfr.size}`, access: 'readWrite' },
  };
}
