import * as z from 'zod';
import { TRACE_KINDS } from '../../simulation/trace/filter';
import { recentTrace } from '../../simulation/trace/recent';
import { TRACE_HEADER } from '../../simulation/trace/trace-lines';
import { explainWait } from '../../simulation/trace/waiting';
import type { Adapter } from '../core/adapter';

const traceSchema = z.object({
  count: z.number().int().min(1).max(100_000).default(1000),
  only: z
    .array(z.enum(TRACE_KINDS))
    .min(1)
    .default([...TRACE_KINDS]),
});

/** Both requests replay the history that led to the stop, and leave the machine where it is. */
export function serveTrace(adapter: Adapter): void {
  const stopped = () => {
    if (adapter.session.isRunning) throw new Error('the program is running: pause it first');
    return adapter.session;
  };
  adapter.handle('tlcs900.recentTrace', traceSchema, ({ count, only }) => {
    const lines = recentTrace(stopped(), { kinds: new Set(only) }, count);
    return { text: [TRACE_HEADER, ...lines, ''].join('\n') };
  });
  adapter.handle('tlcs900.explainWait', z.object({}), () => {
    const text = explainWait(stopped());
    adapter.print(`${text}\n`);
    return { text };
  });
}
