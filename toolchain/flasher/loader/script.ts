import { toLittleEndian } from '../../../base/bytes';
import type { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { bitMover } from '../../../chip/corrections/sfrs';
import { sfrNamed } from '../../../chip/sfr/table';

// As `script` in `loader.asm` numbers them.
const KINDS = ['write byte', 'write word', 'read', 'wait for toggling', 'wait for status'] as const;
const STEP_BYTES = 7;

/** One bus cycle or wait. A list of them is run by the loader in one go, and must bear being run twice. */
export interface BusStep {
  readonly kind: (typeof KINDS)[number];
  readonly address: number;
  readonly value: number;
}

export const MAX_STEPS = Math.floor(1024 / STEP_BYTES);

export function write(address: number, size: number, value: number): BusStep {
  return { kind: size === 1 ? 'write byte' : 'write word', address, value };
}

export const read = (address: number, count: number): BusStep => ({ kind: 'read', address, value: count });

/** Values are as the table lays each register out. They go where the project has the register and its fields. */
export function writeSfrs(chip: CorrectedChip, values: Readonly<Record<string, number>>): BusStep[] {
  return Object.entries(values).map(([name, value]) => {
    const sfr = chip.sfrNamed(name)!;
    return write(sfr.address, sfr.size, bitMover(sfrNamed(name)!, sfr, 'W')?.(value) ?? value);
  });
}

export function encodeSteps(steps: readonly BusStep[]): Uint8Array {
  return Uint8Array.from(
    steps.flatMap(({ kind, address, value }) => [
      KINDS.indexOf(kind),
      ...toLittleEndian(address, 4),
      ...toLittleEndian(value, 2),
    ]),
  );
}

export function bytesReadBy(steps: readonly BusStep[]): number {
  return steps.reduce(
    (sum, { kind, value }) => sum + (kind === 'read' ? value : Number(kind === 'wait for status')),
    0,
  );
}
