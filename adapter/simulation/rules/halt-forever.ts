import { NON_MASKABLE, type HaltMode } from '../../../chip/vectors';
import type { InterruptLine } from '../../../emulator/core/interrupts';
import type { Rule, RuleContext } from './rule';

const ALL_MASKED = 7;
const DI_LENGTH = 2;

/** For each source whose block can stand still in IDLE2: the fields that must all be 1 for it to run. */
const NEEDS = new Map<string, readonly string[]>([
  ...[0, 2, 4, 6].flatMap((even) => {
    const pair = `TA${even}${even + 1}`;
    return [even, even + 1].map((n) => [`INTTA${n}`, [`${pair}RUN.TA${n}RUN`, `${pair}RUN.I2${pair}`]] as const);
  }),
  ...['TB0', 'TB1'].flatMap((timer) =>
    [0, 1].map((n) => [`INT${timer}${n}`, [`${timer}RUN.${timer}RUN`, `${timer}RUN.I2${timer}`]] as const),
  ),
  ...['INTRX0', 'INTTX0'].map((name) => [name, ['SC0MOD1.I2S0']] as const),
  ['INTAD', ['ADMOD0.I2AD']],
]);

/** `isEvident` is false for what a program that has done its work may well leave behind. */
interface Obstacle {
  readonly text: string;
  readonly isEvident: boolean;
}

/** A handler has run, or a DMA channel has ended: micro DMA needs EI too. */
function hasDoneWork({ chip }: RuleContext): boolean {
  return chip.interrupts.lines.some(
    ({ source, served, pending }) => served > 0 || (pending && source.name.startsWith('INTTC')),
  );
}

function obstacleOf(context: RuleContext, line: InterruptLine, mode: HaltMode): Obstacle | undefined {
  const { chip } = context;
  const { source, level, served, pending } = line;
  const { iff } = chip.cpu;
  if (chip.interrupts.canWake(line, mode)) {
    const missing = pending ? undefined : NEEDS.get(source.name)?.find((path) => !chip.sfrs.field(path).isSet);
    return missing === undefined
      ? undefined
      : { text: `${source.name} never comes, as ${missing} is 0`, isEvident: served === 0 };
  }
  if (level >= iff || chip.interrupts.canWake(line, 'IDLE2'))
    return { text: `${source.name} cannot end ${mode}`, isEvident: true };
  const advice = iff === ALL_MASKED ? ' (EI is missing)' : '';
  return { text: `${source.name} has level ${level}, but IFF is ${iff}${advice}`, isEvident: !hasDoneWork(context) };
}

/** DI and then HALT is how a program says that it has ended. */
function followsDi({ machine, chip }: RuleContext): boolean {
  return (
    chip.cpu.iff === ALL_MASKED && machine.instructionAt(chip.cpu.instructionAddress - DI_LENGTH)?.mnemonic === 'ei'
  );
}

function mistakeIn(context: RuleContext, mode: HaltMode): string | undefined {
  const { lines } = context.chip.interrupts;
  const obstacles = [];
  for (const line of lines) {
    if (line.level === 0 || line.source.name === NON_MASKABLE || line.dmaChannel !== undefined) continue;
    const obstacle = obstacleOf(context, line, mode);
    if (!obstacle) return undefined;
    obstacles.push(obstacle);
  }
  if (obstacles.length > 0) return obstacles.find(({ isEvident }) => isEvident)?.text;
  const isUnused = !hasDoneWork(context) && lines.every(({ dmaChannel }) => dmaChannel === undefined);
  return isUnused && context.chip.cpu.iff < ALL_MASKED
    ? 'interrupts are enabled, but no source has a level'
    : undefined;
}

/** Many programs simply end in HALT, so this reports only where one was evidently meant to wake. */
export const haltForever: Rule = {
  id: 'halt-forever',
  summary: 'HALT with interrupts set up or enabled, none of which can end it',
  page: 34,
  basis: 'sibling',
  watch(context) {
    const { chip, peripherals, report } = context;
    const cutsPower = chip.sfrs.field('PMCCTL.PCM_ON');
    const watchdogRunsInIdle2 = chip.sfrs.field('WDMOD.I2WDT');
    chip.cpu.halted.on(() => {
      const mode = peripherals.standby.haltMode!;
      const mistake = mistakeIn(context, mode);
      if (mistake === undefined || cutsPower.isSet || followsDi(context)) return;
      if (mode === 'IDLE2' && peripherals.watchdog.running && watchdogRunsInIdle2.isSet) return;
      report(`Nothing can end this HALT in ${mode}: ${mistake}`);
    });
  },
};
