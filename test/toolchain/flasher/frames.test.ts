import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FRAME_END, frameOf, messageIn } from '../../../toolchain/flasher/loader/frames';
import { scaled, seedOr } from '../../support/seed';

const byte = fc.oneof(fc.nat(255), fc.constantFrom(FRAME_END, 0xdb, 0xdc, 0xdd));

it('reads back any message, and never takes a damaged frame for another', () => {
  const property = fc.property(fc.array(byte, { minLength: 1 }), fc.nat(), fc.array(byte), (message, at, noise) => {
    const frame = frameOf(message).slice(1, -1);
    expect([frame.includes(FRAME_END), messageIn(frame)]).toEqual([false, message]);
    expect([undefined, message]).toContainEqual(messageIn(frame.toSpliced(at % frame.length, 1, ...noise)));
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(500) });
});
