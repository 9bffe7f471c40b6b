import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codeCorrections, correctionsSchema } from '../../chip/corrections';
import { RAW_BLOCKS } from '../../chip/sfr/blocks';
import { fieldNamed, registerFrom, sfrNamed, SFRS, withFieldValue } from '../../chip/sfr/table';
import { busyMachine, playRound } from '../support/busy-machine';
import { differences } from '../support/snapshots';

const CODED = SFRS.flatMap((sfr) =>
  sfr.fields.filter(({ codes }) => codes.length > 0).map((field) => ({ sfr, field })),
);
const RELEASED = JSON.parse(readFileSync('test/data/sfr/released-meanings.json', 'utf8'));

/** Calls `work` while every code has another text, as a maintainer would leave it: with the old one under `formerly`. */
function whileReworded(work) {
  const codes = CODED.flatMap(({ field }) => field.codes);
  const before = codes.map((code) => ({ ...code }));
  for (const code of codes)
    Object.assign(code, { meaning: 'other words', formerly: [code.meaning, ...(code.formerly ?? [])] });
  try {
    return work();
  } finally {
    codes.forEach((code, index) => Object.assign(code, before[index]));
  }
}

/** The LCD's layout carries its mode's text, for the panel to show. */
function withoutLabels(value) {
  if (value?.constructor !== Object) return value;
  const entries = Object.entries(value).filter(([key]) => !(key === 'mode' && 'bitsPerPixel' in value));
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutLabels(item)]));
}

/** Puts each code of each field to work in a busy machine. The ports' many like fields are left to the busy machine. */
function tryEveryCode() {
  const machine = busyMachine();
  const outputs = [0, 1, 2].flatMap((round) => playRound(machine, round));
  const start = machine.snapshot();
  const ends = CODED.filter(({ sfr }) => sfr.block !== 'PORTS').map(({ sfr, field }) => {
    machine.restore(start);
    const register = machine.chip.sfrs.register(sfr.name);
    for (const { value } of field.codes) {
      register.write(withFieldValue(field, register.value, value));
      machine.runStates(150);
    }
    return withoutLabels(machine.snapshot());
  });
  return { outputs, ends };
}

test('the machine does the same when every code is reworded', () => {
  const [expected, actual] = [tryEveryCode(), whileReworded(tryEveryCode)];
  expect(actual.outputs).toEqual(expected.outputs);
  expect(actual.ends.flatMap((end, index) => differences(end, expected.ends[index]))).toEqual([]);
});

test('the table gives the same settings and reserved codes when every code is reworded', () => {
  const reworded = (key, value) =>
    key === 'codes'
      ? Object.fromEntries(Object.entries(value).map(([n, code]) => [n, { ...(code.meaning && code), meaning: '?' }]))
      : value;
  const facts = ({ fields }) => fields.map(({ reserved, codes }) => [reserved, codes.map(({ setting }) => setting)]);
  const registers = JSON.parse(JSON.stringify(RAW_BLOCKS), reworded).flatMap(({ registers }) => registers);
  expect(registers.map((raw) => facts(registerFrom(raw, '')))).toEqual(SFRS.map(facts));
});

test.each([
  ['is missing', { settingType: 'bytes', codes: { 0: '8 bits' } }],
  ['has another type', { settingType: 'bytes', codes: { 0: { meaning: '8 bits', setting: '1' } } }],
  ['has no type', { codes: { 0: { meaning: '8 bits', setting: 1 } } }],
  ['has an unknown type', { settingType: 'width', codes: { 0: { meaning: '8 bits', setting: 1 } } }],
])('the table refuses a setting that %s', (_, field) => {
  const raw = { ...RAW_BLOCKS[0].registers[0], fields: [{ name: 'BUS', bits: '0', access: 'RW', doc: '', ...field }] };
  expect(() => registerFrom(raw, '')).toThrow('code 0 of BUS');
});

test.each([
  ['as the table is', (work) => work()],
  ['after a rewording', whileReworded],
])('corrections take every text of the first release, %s', (_, within) => {
  within(() => {
    for (const { fields, codes } of RELEASED) {
      const texts = Object.values(codes);
      const expected = Object.keys(codes).map((code) => [+code, +Object.keys(codes)[texts.indexOf(codes[code])]]);
      for (const path of fields) {
        const [register, name] = path.split('.');
        const corrections = correctionsSchema.parse({ codes: { [path]: codes } });
        expect([...codeCorrections(fieldNamed(sfrNamed(register), name), corrections)], path).toEqual(expected);
      }
    }
  });
});
