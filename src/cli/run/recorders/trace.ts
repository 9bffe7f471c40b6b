import type { Recorder } from './recorder';

const LINES_PER_WRITE = 4096;

export const trace: Recorder = {
  name: 'trace',
  description: 'write instructions, calls, interrupts and SFR accesses, one line each',
  choices: [
    { name: 'trace-only', description: 'what --trace holds, of instructions,calls,interrupts,sfr (default: all)' },
    { name: 'trace-range', description: 'the code that --trace follows: routines, FIRST-LAST or ADDRESS:LENGTH' },
    { name: 'trace-block', description: 'the SFRs that --trace follows: blocks or names, such as TMRA,P7' },
  ],
  async start(session, file, [only, range, block]) {
    const { traceFilterOf } = await import('../../../../adapter/simulation/trace/filter');
    const { TRACE_HEADER, TraceLines } = await import('../../../../adapter/simulation/trace/trace-lines');
    const lines = [TRACE_HEADER];
    const flush = () => file.write(`${lines.splice(0).join('\n')}\n`);
    const tracing = new TraceLines(session, traceFilterOf(session, { only, range, block }), (line) => {
      if (lines.length === LINES_PER_WRITE) flush();
      lines.push(line);
    });
    return () => {
      tracing.stop();
      flush();
    };
  },
};
