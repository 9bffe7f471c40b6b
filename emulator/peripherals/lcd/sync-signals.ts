import type { Chip } from '../../core/chip';
import { driveWaveform, gated, inverted, LOW, pulseTrain, type Stretch } from '../../pins/pulses';
import type { FrameLayout } from './layout';
import type { LcdSettings } from './settings';

export interface Scan {
  /** Null while the controller stands. */
  readonly layout: FrameLayout | null;
  /** The fSYS cycle of the last LVSYNC, and how many there were before it. */
  readonly frameStart: number;
  readonly syncs: number;
}

/** The pulses of each line: delay, low and high bits of the width, and phase (p.529-537). */
const LINE_PULSES = {
  LHSYNC: ['LCDHSDLY.HSD', 'LCDHSW.HSW', 'LCDHWB8.HSW8', 'LCDCTL1.LHSP'],
  LLOAD: ['LCDLDDLY.LDD', 'LCDLDW.LDW', 'LCDHWB8.LDW', 'LCDCTL1.LLDP'],
  LGOE0: ['LCDO0DLY.OE0D', 'LCDHO0W.O0W', 'LCDHWB8.O0W8', 'LCDCTL2.LGOE0P'],
  LGOE1: ['LCDO1DLY.OE1D', 'LCDHO1W.O1W', 'LCDHWB8.O1W', 'LCDCTL2.LGOE1P'],
  LGOE2: ['LCDO2DLY.OE2D', 'LCDHO2W.O2W', 'LCDHWB8.O2W', 'LCDCTL2.LGOE2P'],
} as const;

/** Added to a register's value to give a width or an interval. Only LHSYNC's is documented (p.529). */
const COUNTS_FROM = { LHSYNC: 1, LLOAD: 0, LGOE0: 0, LGOE1: 0, LGOE2: 0, LFR: 1 };

/** The LCDC's timing outputs. Returns the function to call when `scan` or a mode register has changed. */
export function driveSyncSignals(chip: Chip, settings: LcdSettings, scan: Scan): () => void {
  const value = (path: string) => settings.field(path).value;
  const output = (name: string, phase: string | undefined, wave: (cycle: number, layout: FrameLayout) => Stretch) =>
    driveWaveform(chip, name, chip.clocks.system, (cycle) =>
      inverted(scan.layout ? wave(cycle, scan.layout) : LOW, phase !== undefined && value(phase) !== 0),
    );

  const linePulse = (name: keyof typeof LINE_PULSES) => {
    const [delay, low, high, phase] = LINE_PULSES[name];
    return output(name, phase, (cycle, { clockCycles, lineCycles, frameLines, blankLines, height }) => {
      const isLate = name === 'LLOAD' && value('LCDLDDLY.PDT') === 0;
      const start = scan.frameStart + (value(delay) + Number(isLate)) * clockCycles;
      const width = ((value(high) << 8) + value(low) + COUNTS_FROM[name]) * clockCycles;
      const pulses = pulseTrain(cycle, start, width, lineCycles);
      if (name !== 'LLOAD') return pulses;
      const picture = pulseTrain(cycle, start + blankLines * lineCycles, height * lineCycles, frameLines * lineCycles);
      return gated(pulses, picture);
    });
  };

  const outputs = [
    ...(Object.keys(LINE_PULSES) as (keyof typeof LINE_PULSES)[]).map(linePulse),
    output('LVSYNC', 'LCDCTL1.LVSP', (cycle, { lineCycles, frameLines }) =>
      pulseTrain(cycle, scan.frameStart, (value('LCDCTL1.LVSW') + 1) * lineCycles, frameLines * lineCycles),
    ),
    output('LFR', undefined, (cycle, { clockCycles, lineCycles }) => {
      const isOddFrame = scan.syncs % 2 === 1;
      if (value('LCDCTL0.FRMON') === 0) return inverted(LOW, isOddFrame);
      const [field, unit] = value('LCDCTL0.DLS') === 0 ? ['FML', lineCycles] : ['FMP', clockCycles];
      const half = ((value(`LCDDVM1.${field}`) << 4) + value(`LCDDVM0.${field}`) + COUNTS_FROM.LFR) * unit;
      return inverted(pulseTrain(cycle, scan.frameStart, half, 2 * half), !isOddFrame);
    }),
    output('LDIV', undefined, () => inverted(LOW, value('LCDMODE1.LDINV') !== 0)),
  ];
  const refreshAll = () => outputs.forEach((refresh) => refresh());
  const pulseRegisters = Object.values(LINE_PULSES).flatMap((paths) => paths.map((path) => path.split('.')[0]));
  for (const name of new Set([...pulseRegisters, 'LCDDVM0', 'LCDDVM1'])) chip.sfrs.register(name).onWrite(refreshAll);
  return refreshAll;
}
