import type { SfrFinder } from '../sfr/access-checks';
import { codeOf, sfrAt, sfrNamed, type Sfr, type SfrField } from '../sfr/table';
import type { InterruptSource } from '../vectors';
import { codeCorrections, correctedSources, type Corrections } from '.';

const CORRECTED = ' (corrected in the project file)';

/** The chip's facts with a project's corrections. A corrected fact says so: it is not the data book's either. */
export class CorrectedChip {
  private readonly corrected = new Map<Sfr, Sfr>();

  constructor(private readonly corrections: Corrections = {}) {
    for (const path of Object.keys(corrections.codes ?? {})) {
      const sfr = sfrNamed(path.split('.')[0])!;
      this.corrected.set(sfr, { ...sfr, fields: sfr.fields.map((field) => this.correctField(field)) });
    }
  }

  readonly sfrAt: SfrFinder = (address, direction) => this.correct(sfrAt(address, direction));

  get correctedSfrs(): Sfr[] {
    return [...this.corrected.values()];
  }

  sfrNamed(name: string): Sfr | undefined {
    return this.correct(sfrNamed(name));
  }

  /** By the start vector that INTCLR and DMAnV take. */
  sourceStartedBy(startVector: number): InterruptSource | undefined {
    const source = correctedSources(this.corrections).find(({ vector }) => vector === 4 * startVector);
    const isMoved = source && this.corrections.vectors?.[source.name] !== undefined;
    return isMoved ? { ...source, cause: source.cause + CORRECTED, basis: 'documented' } : source;
  }

  private correct(sfr: Sfr | undefined): Sfr | undefined {
    return sfr && (this.corrected.get(sfr) ?? sfr);
  }

  private correctField(field: SfrField): SfrField {
    const originals = codeCorrections(field, this.corrections);
    const moved = [...originals].map(([value, original]) => ({
      value,
      setting: codeOf(field, original)!.setting,
      meaning: codeOf(field, original)!.meaning + CORRECTED,
      basis: field.basis,
    }));
    const values = new Set([...field.reserved, ...originals.keys()]);
    return {
      ...field,
      codes: [...field.codes.filter(({ value }) => !originals.has(value)), ...moved].sort((a, b) => a.value - b.value),
      reserved: [...values].filter((value) => field.reserved.includes(originals.get(value) ?? value)),
    };
  }
}
