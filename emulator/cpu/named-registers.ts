import { CONTROL_REGISTERS, FLAG_BITS, registerNamed } from '../../chip/isa/registers';
import type { Cpu } from './cpu';

export interface NamedRegister {
  readonly size: number;
  /** Unsigned. */
  get(cpu: Cpu): number;
  set(cpu: Cpu, value: number): void;
}

const SPECIAL = new Map<string, NamedRegister>([
  ['PC', { size: 3, get: (cpu) => cpu.pc, set: (cpu, value) => cpu.jumpTo(value) }],
  ['XSP', { size: 4, get: (cpu) => cpu.stackPointer >>> 0, set: (cpu, value) => cpu.moveStack(value) }],
  ['SR', { size: 2, get: (cpu) => cpu.sr, set: (cpu, value) => (cpu.sr = value) }],
  ['F', { size: 1, get: (cpu) => cpu.flags, set: (cpu, value) => (cpu.flags = value & FLAG_BITS) }],
  ["F'", { size: 1, get: (cpu) => cpu.alternateFlags, set: (cpu, value) => (cpu.alternateFlags = value & FLAG_BITS) }],
  ...CONTROL_REGISTERS.map(({ name, code, size }): [string, NamedRegister] => [
    name,
    { size, get: (cpu) => cpu.control(code, size) >>> 0, set: (cpu, value) => cpu.setControl(code, size, value) },
  ]),
]);

/** Any CPU register by the name a user gives it: general, banked, control, `PC`, `SR`, `F` or `F'`. */
export function namedRegister(name: string): NamedRegister | undefined {
  const special = SPECIAL.get(name.toUpperCase().replace('`', "'"));
  const general = registerNamed(name);
  if (special || !general) return special;
  const { code, size } = general;
  return {
    size,
    get: (cpu) => cpu.register(code, size) >>> 0,
    set: (cpu, value) => cpu.setRegister(code, size, value),
  };
}
