import { expect, it } from 'vitest';
import { MODES, bootC } from '../../../support/run-c';
import { scaled } from '../../../support/seed';

/** The timers' handlers have level 1 and can be interrupted by the last two. Each counts its runs if its own results are right. */
const SOURCE = `#include <tmp92cz26a.h>
#include <stdint.h>
struct block { char bytes[24]; };
volatile int32_t three = 3, big = 100003;
volatile uint32_t runs[6];
volatile uint32_t result;

static int32_t __attribute__((noinline)) quotient(int32_t a, int32_t b) { return a / b + a % b; }

int32_t with_everything(void) {
  char room[three];
  struct block a = { { [23] = three } }, b = a;
  room[2] = ((volatile struct block *)&b)->bytes[23];
  return (int32_t)(room[2] * 1.5f) + (int32_t)(((int64_t)big << room[2]) >> 3);
}

void __interrupt INTTA0_handler(void) { runs[0] += 1L << three == 8; }
void __interrupt INTTA1_handler(void) { runs[1] += quotient(big * three, 7) == 42861; }
void __interrupt INTTA2_handler(void) { char own[three]; own[2] = 1; if (with_everything() == 100007) runs[2] += own[2]; }
void __regbank(1) INTTA3_handler(void) { runs[3] += with_everything() == 100007; }
void __regbank(2) INTTA4_handler(void) { runs[4] += quotient(big, three) == 33335; }
void __interrupt INTTA5_handler(void) { __asm(" ld xiz,0\\n ld xwa,0"); runs[5] += (float)three + 1 == 4; }

void __attribute__((noinline)) begin(void) { __EI(); }
void __attribute__((noinline)) end(void) { __DI(); }

int main(void) {
  INTETA01 = INTETA23 = 0x11;
  INTETA45 = 0x33;
  begin();
  uint32_t sum = 0;
  for (int i = 0; i < ROUNDS; i++) sum += with_everything() + quotient(big, three) + (int32_t)(three * 0.5 + 1);
  result = sum;
  end();
}`;

const REGISTERS = ['XWA', 'XBC', 'XDE', 'XHL', 'XIX', 'XIY', 'XIZ', 'XSP', 'SR'];

it.each(MODES)('handlers, nested too, can interrupt every instruction with --abi $abi -O$optimize', (mode) => {
  const rounds = scaled(2);
  const machine = bootC(SOURCE.replace('ROUNDS', String(rounds)), mode).runTo('begin');
  const { cpu, interrupts } = machine.chip;
  const registers = () => [cpu.pc, ...REGISTERS.map((name) => machine.register(name))].join();
  const level = () => (machine.register('SR') >> 12) & 7;
  const raised = [0, 0, 0, 0, 0, 0];
  function raise(timer: number) {
    interrupts.line(`INTTA${timer}`).raise();
    raised[timer]++;
  }

  while (level() !== 0) machine.runStates(1);
  for (let count = 0; cpu.pc !== machine.symbol('end'); count++) {
    const before = registers();
    machine.setBreakpoints([cpu.pc]);
    raise(count % 4);
    machine.run({ untilStates: machine.states + 1, resume: true });
    for (let steps = (count >> 3) % 61; steps > 0 && level() !== 0; steps--)
      machine.run({ untilStates: machine.states + 1, resume: true });
    if (level() !== 0) raise(4 + ((count >> 2) & 1));
    while (level() !== 0)
      expect(machine.run({ untilStates: machine.states + 1e6, resume: true }).reason).toBe('breakpoint');
    expect(registers()).toBe(before);
    machine.setBreakpoints([]);
    machine.runStates(1);
  }

  expect(machine.peek('result', 4)).toBe(rounds * (100007 + 33335 + 2));
  expect(raised.map((_, timer) => machine.peek(machine.symbol('runs') + 4 * timer, 4))).toEqual(raised);
  expect(Math.min(...raised)).toBeGreaterThan(100);
});
