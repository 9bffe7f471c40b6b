import type { Corrections } from '../../../chip/corrections';
import { codeCorrections, newCodes } from '../../../chip/corrections/sfrs';
import type { Setting, SettingType } from '../../../chip/sfr/settings';
import { codeOf, fieldMask, settingOf, type SfrField } from '../../../chip/sfr/table';
import type { Register } from './register';

/** A field of a live register. Its position and codes come from the SFR table. */
export class Field {
  readonly facts: SfrField;
  readonly mask: number;
  private readonly shift: number;
  private readonly corrections: ReadonlyMap<number, number> | undefined;
  /** For speed, a field within one byte and with no corrections is reached there. `byteMask` is 0 for any other. */
  private readonly byteAt: number;
  private readonly byteMask: number;

  /** `bytes` holds the register from `storage` on. */
  constructor(
    readonly register: Register,
    facts: SfrField,
    projectCorrections: Corrections,
    private readonly bytes: Uint8Array,
    storage: number,
  ) {
    const { shift, width } = facts;
    const corrections = codeCorrections(facts, projectCorrections);
    // A new code keeps its number, unless another code stands for what the table has there.
    const added = newCodes(facts, projectCorrections).map((code) => {
      if (![...corrections.values()].includes(code.value)) return code;
      corrections.set(code.value, code.value + 2 ** width);
      return { ...code, value: code.value + 2 ** width };
    });
    const kept = () => facts.codes.filter(({ value }) => !added.some((code) => code.value === value));
    this.facts = added.length === 0 ? facts : { ...facts, codes: [...kept(), ...added] };
    this.mask = fieldMask(facts);
    this.shift = shift;
    this.corrections = corrections.size > 0 ? corrections : undefined;
    this.byteAt = storage + (shift >> 3);
    this.byteMask = (shift % 8) + width <= 8 && !this.corrections ? ((1 << width) - 1) << (shift % 8) : 0;
  }

  /** As the table numbers its codes: the project's corrections are already undone. */
  get value(): number {
    const { byteMask } = this;
    return byteMask === 0 ? this.of(this.register.value) : (this.bytes[this.byteAt] & byteMask) >> (this.shift & 7);
  }

  /** The hardware's own write: no listener runs. */
  set value(value: number) {
    const { bytes, byteAt, byteMask } = this;
    if (byteMask === 0) this.register.value = this.into(this.register.value, value);
    else bytes[byteAt] = (bytes[byteAt] & ~byteMask) | ((value << (this.shift & 7)) & byteMask);
  }

  get isSet(): boolean {
    const { byteMask } = this;
    return byteMask === 0 ? this.value !== 0 : (this.bytes[this.byteAt] & byteMask) !== 0;
  }

  set isSet(set: boolean) {
    this.value = set ? 1 : 0;
  }

  /** The table's text for the present code, for descriptions only. */
  get meaning(): string | undefined {
    return codeOf(this.facts, this.value)?.meaning;
  }

  of(registerValue: number): number {
    const code = (registerValue & this.mask) >>> this.shift;
    return this.corrections?.get(code) ?? code;
  }

  into(registerValue: number, value: number): number {
    return ((registerValue & ~this.mask) | ((value << this.shift) & this.mask)) >>> 0;
  }

  /** What the present code selects; undefined for a reserved one. */
  setting<Type extends SettingType>(type: Type): Setting<Type> | undefined {
    return settingOf(this.facts, type, this.value);
  }

  /** As `setting`, for code that asks often. */
  decoder<Type extends SettingType>(type: Type): () => Setting<Type> | undefined {
    const byCode: (Setting<Type> | undefined)[] = [];
    for (const { value } of this.facts.codes) byCode[value] = settingOf(this.facts, type, value);
    return () => byCode[this.value];
  }

  /** The first code whose setting matches. */
  codeFor<Type extends SettingType>(type: Type, matches: (setting?: Setting<Type>) => boolean): number | undefined {
    return this.facts.codes.find(({ value }) => matches(settingOf(this.facts, type, value)))?.value;
  }
}
