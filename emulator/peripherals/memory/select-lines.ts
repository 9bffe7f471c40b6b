import type { BusDevice } from '../../bus/route';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import { RejectedInput } from '../../core/io';
import type { Signal } from '../../pins/signal';

export const SELECT_LINES = [
  ...(['CS0', 'CS1', 'CS2', 'CS3', 'SDCS'] as const),
  ...(['CSXA', 'CSXB', 'CSZA', 'CSZB', 'CSZC', 'CSZD'] as const),
] as const;
export type SelectLine = (typeof SELECT_LINES)[number];

/** A part is wired to a pin, so it hears every line that the pin can carry (p.681). SDCS has a choice of two pins. */
const WIRE_OF: Record<SelectLine, string> = {
  CS0: 'P80',
  CS1: 'P81',
  CS2: 'P82',
  CSZA: 'P82',
  CS3: 'P83',
  CSXA: 'P83',
  CSZB: 'P84',
  CSZC: 'P85',
  CSZD: 'P86',
  CSXB: 'P87',
  SDCS: 'SDCS',
};

/** A part on the external bus. Address lines above its size are not connected, so it repeats. */
export interface MemoryPart extends BusDevice {
  readonly size: number;
}

/** Which part each chip-select line reaches. */
export class SelectLines {
  private readonly parts = new Map<string, MemoryPart>();
  private readonly signals: ReadonlyMap<SelectLine, Signal>;
  /** P82 is a plain low output while all of these are 0. */
  private readonly startUpBits: readonly Field[];

  constructor({ sfrs, signals }: Chip, onChange: () => void) {
    this.signals = new Map(SELECT_LINES.map((line) => [line, signals.get(line)]));
    for (const signal of this.signals.values()) signal.routedChanged.on(onChange);
    this.startUpBits = ['P8.P82', 'P8FC.P82F', 'P8FC2.P82F2'].map((path) => sfrs.field(path));
    for (const bit of this.startUpBits) {
      bit.register.onWrite((_, previous) => {
        if (bit.value !== bit.of(previous)) onChange();
      });
    }
  }

  /** After an external start, the low latch of P82 selects the start-up memory at every address (p.128, inferred). */
  get heldSelected(): MemoryPart | undefined {
    return this.startUpBits.some((bit) => bit.isSet) ? undefined : this.partOn('CS2');
  }

  get attached(): MemoryPart[] {
    return [...this.parts.values()];
  }

  attach(line: SelectLine, part: MemoryPart): void {
    const other = this.partOn(line)?.name;
    if (other !== undefined) {
      const advice = `move one, or remove it as in "${other}": null`;
      throw new RejectedInput(`the parts "${other}" and "${part.name}" are both on ${WIRE_OF[line]}: ${advice}`);
    }
    this.parts.set(WIRE_OF[line], part);
  }

  partOn(line: SelectLine): MemoryPart | undefined {
    return this.parts.get(WIRE_OF[line]);
  }

  hasPin(line: SelectLine): boolean {
    return this.signals.get(line)!.routed;
  }
}
