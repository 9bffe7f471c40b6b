import { weakestBasis, type Basis } from '../../../chip/basis';
import type { Rule } from './rule';

/** The least that any picture needs: 64x64 (p.508), at eight monochrome pixels to a clock. */
const SMALLEST = { lineClocks: 8, frameLines: 64 };

export const lcdTiming: Rule = {
  id: 'lcd-timing',
  summary: 'LCD line or frame periods, or a bus, too short for the picture',
  page: 524,
  basis: 'inferred',
  watch({ chip: { sfrs }, peripherals: { lcd }, firmware, afterWrite, report, reportIfStill }) {
    const [line, frame] = ['LCDHSP', 'LCDVSP'].map((name) => sfrs.register(name));
    const isCorrected = (path: string) => firmware.corrections?.codes?.[path] !== undefined;
    const sizeBases = ['LCDSIZE.COM', 'LCDSIZE.SEG'].map((path): Basis =>
      isCorrected(path) ? 'inferred' : sfrs.field(path).facts.basis,
    );
    const sizeBasis = weakestBasis('inferred', ...sizeBases);

    const check = () => {
      const problem = lcd.running && lcd.timingProblem;
      if (!problem) return;
      // A period too short for any picture is wrong whatever the codes of LCDSIZE turn out to mean.
      const fitsNone = line.value + 1 < SMALLEST.lineClocks || frame.value + 1 < SMALLEST.frameLines;
      const holds = () => lcd.running && lcd.timingProblem === problem;
      reportIfStill(holds, `The LCD timing cannot hold the picture: ${problem}`, {
        basis: fitsNone ? 'inferred' : sizeBasis,
      });
    };
    const start = sfrs.field('LCDCTL0.START');
    afterWrite('LCDCTL0', (previous) => start.of(previous) || check());
    for (const name of ['LCDHSP', 'LCDVSP', 'LCDPRVSP', 'LCDSIZE', 'LCDMODE0']) afterWrite(name, check);
    lcd.starved.on(() => {
      const details = { subject: 'LCD fetch', page: 517, basis: sizeBasis };
      report('The LCD controller cannot fetch a line within the line period, so lines are lost', details);
    });
  },
};
