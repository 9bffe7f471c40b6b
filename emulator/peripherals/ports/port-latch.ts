import type { PinFacts } from '../../../chip/pins';
import type { Register } from '../../bus/sfr/register';
import type { Circuit } from '../../pins/logic-level';
import type { Pin } from '../../pins/pin';
import type { PortBit } from './port-bit';

const lowestBit = (bits: number) => 31 - Math.clz32(bits & -bits);

/**
 * Makes a port's data register drive and read its pins. Firmware does both millions of times a second, so sets of
 * pins are masks here. `reselect` is called when a bit that chooses between two functions has changed.
 */
export function connectLatch(
  latch: Register,
  direction: Register | undefined,
  bits: readonly PortBit[],
  circuit: Circuit,
  reselect: () => void,
): void {
  const pins: Pin[] = [];
  for (const { facts, pin } of bits) pins[facts.bit] = pin;
  const maskOf = (isWanted: (facts: PinFacts) => boolean) =>
    bits.reduce((mask, { facts, masks }) => (isWanted(facts) ? mask | masks.latch : mask), 0);
  const all = maskOf(() => true);
  const outputOnly = maskOf(({ kind }) => kind === 'out');
  const eitherWay = maskOf(({ kind }) => kind === 'in/out');
  const selecting = maskOf(({ functions }) => functions.some(({ when }) => 'latch' in when));
  const outputs = () => outputOnly | (eitherWay & (direction?.value ?? 0));

  latch.onWrite((value, previous) => {
    const changed = (value ^ previous) & all;
    if (changed & selecting) return reselect();
    for (let left = changed; left !== 0; left &= left - 1) pins[lowestBit(left)].driveChanged();
  });
  if (outputOnly !== all) {
    latch.computed((stored) => {
      const inputs = all & ~outputs();
      let value = stored & ~inputs;
      for (let left = inputs; left !== 0; left &= left - 1) if (pins[lowestBit(left)].level) value |= left & -left;
      return value;
    });
  }
  let wiringVersion = -1;
  let connected = 0;
  latch.withFastPath({
    storedBits() {
      const inputs = all & ~outputs();
      for (let left = inputs; left !== 0; left &= left - 1) if (!pins[lowestBit(left)].isSteady) return undefined;
      return ~inputs;
    },
    observedBits() {
      if (wiringVersion !== circuit.wiringVersion) {
        wiringVersion = circuit.wiringVersion;
        connected = bits.reduce((mask, { pin, masks }) => (pin.isAlone ? mask : mask | masks.latch), 0);
      }
      return selecting | (outputs() & connected);
    },
  });
}
