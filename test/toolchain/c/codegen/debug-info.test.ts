import { describe, expect, it } from 'vitest';
import type {
  CodeRange,
  DebugFunction,
  DebugScope,
  DebugVariable,
  Location,
} from '../../../../toolchain/object/debug-model';
import type { TestMachine } from '../../../support/machine';
import { randomProgram } from '../../../support/random-c';
import { bootC, type Mode, MODES, stopAddress } from '../../../support/run-c';
import { scaled, seedOr } from '../../../support/seed';

const MAX_STOPS = 150;

const unitOf = (machine: TestMachine) => machine.program!.debug!.units.find(({ file }) => file.endsWith('main.c'))!;
const covers = (pc: number) => (range: CodeRange) => pc >= range.start && pc < range.end;

function frameBase(machine: TestMachine, fn: DebugFunction): number {
  const { register = 'XSP', offset } = fn.frame.findLast(({ start }) => start <= machine.chip.cpu.pc)!;
  return machine.register(register) + offset;
}

/** Those of the innermost function, inlined or not. */
function variablesAt(
  pc: number,
  scope: Pick<DebugScope, 'variables' | 'scopes'>,
  outer: DebugVariable[] = [],
): DebugVariable[] {
  const inner = scope.scopes.find(({ ranges }) => ranges.some(covers(pc)));
  const visible = [...outer, ...scope.variables];
  return inner ? variablesAt(pc, inner, inner.inlined ? [] : visible) : visible;
}

function bitsAt(machine: TestMachine, location: Location, base: number): bigint {
  if (location.kind === 'constant') return BigInt(location.bits);
  const address =
    location.kind === 'frame' ? base + location.offset : location.kind === 'static' ? location.address : 0;
  const words =
    location.kind === 'registers'
      ? location.registers.map((name) => machine.register(name))
      : [0, 4].map((at) => machine.peek(address + at, 4));
  return words.reduceRight((bits, word) => (bits << 32n) | BigInt(word >>> 0), 0n);
}

/** What the debug information says of the integer variables, each time that a line with `mark =` starts. */
function valuesAtMarks(source: string, mode: Mode) {
  const machine = bootC(source, mode);
  const { functions, types, file } = unitOf(machine);
  const text = source.split('\n');
  const marks = machine.program!.lines.filter(
    (record) => record.isStatement && record.file === file && /^mark = (?:\d+|\w+ = \w+);$/.test(text[record.line - 1]),
  );
  const sizeOf = (index: number): number | undefined => {
    const type = types[index];
    return type.kind === 'typedef' ? sizeOf(type.type) : type.kind === 'integer' ? type.size : undefined;
  };
  machine.setBreakpoints([stopAddress(machine), ...marks.map(({ address }) => address)]);
  const stops: Record<string, bigint | number>[] = [];
  while (stops.length < MAX_STOPS) {
    machine.run({ untilStates: machine.states + 100e6, resume: true });
    const { pc } = machine.chip.cpu;
    const fn = functions.find(covers(pc));
    if (!fn) break;
    const values: (typeof stops)[0] = { line: marks.find(({ address }) => address === pc)!.line };
    for (const { name, type, location, ranges } of variablesAt(pc, fn)) {
      const place = location ?? ranges?.find(covers(pc))?.location;
      if (place && sizeOf(type))
        values[name] = BigInt.asUintN(8 * sizeOf(type)!, bitsAt(machine, place, frameBase(machine, fn)));
    }
    stops.push(values);
  }
  return stops;
}

describe('the places of variables', () => {
  it.each(MODES)('give their values with --abi $abi -O$optimize', (mode) => {
    const source = `volatile char mark;
      long f(char a, long long b) { long total = 5;
        for (short i = a; i < 3; i++) { total += b;\nmark = 1;\n}
        return total + a; }
      long (*volatile call)(char, long long) = f;
      int main(void) { return call(1, 10); }`;
    expect(valuesAtMarks(source, mode)).toMatchObject([
      { a: 1n, total: 15n },
      { a: 1n, total: 25n },
    ]);
  });

  it('do not show an assignment before its statement has begun', () => {
    const source = `volatile char mark;
      int f(int a, int b) { int last = a; mark = b + last;
mark = last = b;
        return a + last; }
      int (*volatile call)(int, int) = f;
      int main(void) { return call(1, 2); }`;
    expect(valuesAtMarks(source, { abi: 'ilp32', optimize: 2 })).toMatchObject([{ last: 1n }]);
  });

  it(
    'are right or absent at -O2, in random programs',
    () => {
      let compared = 0;
      for (let index = 0; index < scaled(12); index++) {
        const seed = seedOr(100) + index;
        const abi = index % 2 ? 'cc900' : 'ilp32';
        const [plain, optimised] = ([0, 2] as const).map((optimize) =>
          valuesAtMarks(randomProgram(seed), { abi, optimize }),
        );
        expect({ seed, stops: plain }).toMatchObject({ seed, stops: optimised });
        compared += optimised.reduce((count, values) => count + Object.keys(values).length - 1, 0);
      }
      expect(compared).toBeGreaterThan(200);
    },
    scaled(60_000),
  );
});

describe.each(MODES)('with --abi $abi -O$optimize', (mode) => {
  it('the frame and the saved XIZ are known before every instruction', () => {
    const source = `struct big { char c[30]; } g; volatile int n = 3;
      long __adecl many(int a, int b, int c, int d, struct big e) { return a + d + e.c[n]; }
      long sized(int k) { char v[k]; v[1] = k; return many(1, 2, 3, v[1], g) + v[n - 2]; }
      long down(int k) { return k ? down(k - 1) * k + sized(n) : __SR; }
      int main(void) { return down(n) == 0; }`;
    const machine = bootC(source, mode);
    const { functions } = unitOf(machine);
    machine.setBreakpoints([functions.find(({ name }) => name === 'main')!.start]);
    machine.runMs(100);
    machine.setBreakpoints([]);
    const entered = new Map<number, number>();
    let checked = 0;
    for (; machine.chip.cpu.pc !== stopAddress(machine); machine.runStates(1)) {
      const fn = functions.find(covers(machine.chip.cpu.pc));
      if (!fn) continue;
      if (machine.chip.cpu.pc === fn.start) entered.set(machine.register('XSP'), machine.register('XIZ'));
      const base = frameBase(machine, fn);
      const { saved } = fn.frame.findLast(({ start }) => start <= machine.chip.cpu.pc)!;
      expect(saved?.XIZ === undefined ? machine.register('XIZ') : machine.peek(base + saved.XIZ, 4) >>> 0).toBe(
        entered.get(base),
      );
      checked++;
    }
    expect(checked).toBeGreaterThan(100);
  });
});
