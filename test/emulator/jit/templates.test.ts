import { expect, test } from 'vitest';
import { decode } from '../../../chip/isa/decode';
import { registerOffset } from '../../../emulator/cpu/cpu';
import { Shapes } from '../../../emulator/jit/handlers/shape';
import { Templates } from '../../../emulator/jit/handlers/templates';
import { TestMachine } from '../../support/machine';
import { randomSource } from '../../support/random-code';
import { scaled, seedOr } from '../../support/seed';

test('a template gives what the decoder does, whatever the values in the instruction', () => {
  const random = randomSource(seedOr(1));
  const bytes = new Uint8Array(16);
  const view = new DataView(bytes.buffer);
  const shapes = new Shapes(new TestMachine().chip);
  const templates = new Templates(bytes);
  const wrong = [];
  let found = 0;
  for (let round = 0; round < scaled(150_000); round++) {
    // Changing only some bytes comes back to the same templates often.
    for (let at = round % 8 === 0 ? 0 : 1; at < 7; at++)
      if (round % 8 === 0 || random.below(3) === 0) bytes[at] = random.below(256);
    const [address, bank] = [0x3000 + random.below(0xff0000), (round >> 12) & 3];
    const instruction = decode((at) => bytes[at - address], address);
    const template = templates.find(0, bank);
    const wide = template?.wide.read(view, 0, address);
    const shape = template?.shapeFor(address, wide);
    if (instruction.mnemonic === undefined) {
      if (template) wrong.push([...bytes]);
      continue;
    }
    const expected = shapes.of(instruction, undefined, undefined);
    if (!shape) {
      if (!expected.usesDevice) templates.learn(instruction, expected, 0, bank);
      continue;
    }
    found++;
    const { first, second, length, states } = instruction;
    const [wideOperand, narrowOperand] = expected.isFirstWide ? [first, second] : [second, first];
    const isRight =
      shape === expected &&
      template.length === length &&
      template.states === states &&
      template.firstRegister === registerOffset(first.register, bank) &&
      template.secondRegister === registerOffset(second.register, bank) &&
      wide === (wideOperand.mode === 'indexed' ? registerOffset(wideOperand.index, bank) : wideOperand.value | 0) &&
      template.narrow.read(view, 0, address) === (narrowOperand.value | 0);
    if (!isRight) wrong.push([...bytes]);
  }
  expect(wrong.slice(0, 5)).toEqual([]);
  expect(found).toBeGreaterThan(50_000);
});
