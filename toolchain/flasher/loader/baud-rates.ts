import { CRYSTALS_HZ } from '../../../chip/boot';
import { fieldMask, fieldNamed, fieldValue, settingOf, sfrNamed } from '../../../chip/sfr/table';

export const LOADER_BAUDS: readonly number[] = [921600, 460800, 230400, 115200, 57600, 38400, 19200, 9600];

/** Slowest first. PLL0 gives 6 times X1 (p.29). */
const CLOCKS = [
  { pll: false, gear: 0, ratio: 1 },
  { pll: true, gear: 2, ratio: 1.5 },
  { pll: true, gear: 1, ratio: 3 },
  { pll: true, gear: 0, ratio: 6 },
];
/** The better error is preferred to the slower clock. */
const TOLERANCES = [0.01, 0.02];
const CRYSTAL_TOLERANCE = 0.04;
/** With φT0, a bit lasts this many states for each sixteenth of the divisor (p.318). */
const STATES_PER_SIXTEENTH = 4;

const field = (register: string, name: string) => fieldNamed(sfrNamed(register)!, name)!;
const [FRACTIONAL, PRESCALER, WHOLE] = ['BR0ADDE', 'BR0CK', 'BR0S'].map((name) => field('BR0CR', name));

/** The registers that set the UART's rate. */
export interface ClockSetting {
  readonly BR0CR: number;
  readonly BR0ADD: number;
  readonly SYSCR1: number;
  readonly pll: boolean;
}

/** Undefined where no clock gives the rate. */
export function clockFor(baud: number, crystalHz: number): ClockSetting | undefined {
  for (const tolerance of TOLERANCES) {
    for (const { pll, gear, ratio } of CLOCKS) {
      const exact = (crystalHz * ratio) / STATES_PER_SIXTEENTH / baud;
      // Only divisors from 2 to 16 take a fraction.
      const sixteenths = exact < 24 ? 16 : Math.min(Math.max(Math.round(exact), 32), 256);
      if (Math.abs(exact / sixteenths - 1) > tolerance) continue;
      const fraction = sixteenths % 16;
      const BR0CR = (fraction ? fieldMask(FRACTIONAL) : 0) | ((sixteenths >> 4) & fieldMask(WHOLE));
      return { BR0CR, BR0ADD: fraction ? 16 - fraction : 1, SYSCR1: gear, pll };
    }
  }
  return undefined;
}

/** The frequency byte is not documented, but the divisors with which the ROM made a known rate tell the crystal. */
export function crystalBehind(
  { BR0CR, BR0ADD, SYSCR1 }: ClockSetting,
  SC0MOD0: number,
  baud: number,
): number | undefined {
  const source = field('SC0MOD0', 'SC');
  if (settingOf(source, 'uart clock', fieldValue(source, SC0MOD0)) !== 'generator') return undefined;
  const fraction = fieldValue(FRACTIONAL, BR0CR) ? 16 - fieldValue(field('BR0ADD', 'BR0K'), BR0ADD) : 0;
  const sixteenths = 16 * (fieldValue(WHOLE, BR0CR) || 16) + fraction;
  const divider = 4 ** fieldValue(PRESCALER, BR0CR) * 2 ** fieldValue(field('SYSCR1', 'GEAR'), SYSCR1);
  const hz = baud * sixteenths * STATES_PER_SIXTEENTH * divider;
  return CRYSTALS_HZ.find((crystalHz) => Math.abs(hz / crystalHz - 1) < CRYSTAL_TOLERANCE);
}
