import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readTimedInputs } from '../../../adapter/simulation/session/timed-inputs';
import { Machine } from '../../../emulator/machine';
import { refusalOf } from '../../support/input-error';
import { memoryFiles } from '../../support/memory-files';
import { scaled, seedOr } from '../../support/seed';

const machine = new Machine();
const read = (text: string) => readTimedInputs('/in.json', machine, memoryFiles({ '/in.json': text }));
const withInput = (input: string) => `{"version": 1, "inputs": [\n{"ms": 1, "kind": "reset"}, // first\n${input}\n]}`;

it('sorts by time, and sends text as UTF-8', () => {
  expect(read(withInput('{"ms": 0.5, "kind": "uart", "text": "é"}'))).toEqual([
    { seconds: 0.0005, input: { kind: 'uart', bytes: [0xc3, 0xa9] } },
    { seconds: 0.001, input: { kind: 'reset' } },
  ]);
});

it.each([
  [withInput('{"ms": 2, "kind": "key", "key": "Z", "down": true}'), /^\/in.json:3:1: .*no key "Z"/],
  [withInput('{"ms": 2, "kind": "tuoch"}'), /^\/in.json:3:1: .*takes no "tuoch" input/],
  [withInput('{"kind": "reset"}'), /^\/in.json:3:1: error: inputs\[1].ms: missing/],
  [withInput('{"ms": 2, "kind": "uart", "text": "a", "bytes": [1]}'), /^\/in.json:3:1: .*not both/],
  ['{"version": 2, "events": []}', /^\/in.json:1:13: .*needs a newer tlcs900/],
])('names the line of a fault in %s', (text, message) => {
  expect(refusalOf(() => read(text))).toMatch(message);
});

it('refuses a file that is too large to parse', () => {
  expect(refusalOf(() => read(`[${'1,'.repeat(2 ** 22)}]`))).toContain('the limit of 8 MB');
});

it('refuses any input by its place, or gives one that the board takes', () => {
  const inputs = [
    { kind: 'touch', x: 0.5, y: 0.5 },
    { kind: 'key', key: '5', down: true },
    { kind: 'switch', name: 'button', on: true },
    { kind: 'pin', pin: 'PC0', level: 1 },
    { kind: 'analogue', channel: 0, volts: 1 },
    { kind: 'uart', text: 'a', baud: 300 },
    { kind: 'i2c', address: 80, write: [0], read: 1 },
    { kind: 'nand-flip', page: 0, byte: 0, bit: 0 },
    { kind: 'memory', address: 0x3000, bytes: [1] },
  ];
  const odd = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom('constructor', '__proto__', -1, 2 ** 32, 0.5));
  const property = fc.property(fc.constantFrom(...inputs), fc.nat(), odd, (input, pick, value) => {
    const keys = Object.keys(input);
    const text = withInput(JSON.stringify({ ms: 2, ...input, [keys[pick % keys.length]]: value }));
    const refusal = refusalOf(() => read(text));
    if (refusal) expect(refusal).toMatch(/^\/in.json:3:\d+: error: inputs\[1]/);
    else machine.input(read(text)[1].input);
  });
  fc.assert(property, { seed: seedOr(1), numRuns: scaled(500) });
});
