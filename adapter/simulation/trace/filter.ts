import { InputError } from '../../../base/diagnostics';
import { parseInteger, parseRange } from '../../../base/numbers';
import { suggestion } from '../../../base/suggest';
import { BLOCK_TITLES } from '../../../chip/sfr/block-titles';
import type { Sfr } from '../../../chip/sfr/table';
import { placeOfSymbol } from '../../../toolchain/debug-info/place';
import type { Session } from '../session/session';
import type { TracedCode } from './tracer';

export const TRACE_KINDS = ['instructions', 'calls', 'interrupts', 'sfr'] as const;
export type TraceKind = (typeof TRACE_KINDS)[number];

export interface TraceFilter {
  readonly kinds: ReadonlySet<TraceKind>;
  /** The code whose events count. */
  readonly includes?: (code: TracedCode) => boolean;
  /** The registers whose accesses count. */
  readonly sfrs?: ReadonlySet<Sfr>;
}

const itemsOf = (list: string) => list.split(',').map((item) => item.trim());

function kindsIn(list: string): TraceKind[] {
  return itemsOf(list).map((item) => {
    const kind = TRACE_KINDS.find((each) => each === item.toLowerCase());
    if (!kind) throw new InputError(`--trace-only: "${item}" is none of ${TRACE_KINDS.join(', ')}`);
    return kind;
  });
}

function rangeTest(item: string, { firmware: { symbols } }: Session): (code: TracedCode) => boolean {
  const routine = symbols.named(item);
  if (routine?.kind === 'code') {
    const start = placeOfSymbol(routine);
    return ({ place }) => place >= start && symbols.routineAt(place) === symbols.routineAt(start);
  }
  const { start = 0, end = 0 } = parseRange(item, (text) => symbols.named(text)?.value ?? parseInteger(text)) ?? {};
  if (end > start) return ({ address, place }) => [address, place].some((at) => at >= start && at < end);
  const names = symbols.routines.map(({ name }) => name);
  throw new InputError(
    `--trace-range: "${item}" is no routine, FIRST-LAST or ADDRESS:LENGTH${suggestion(item, names)}`,
  );
}

function sfrsIn(list: string, { machine: { chip } }: Session): Sfr[] {
  return itemsOf(list).flatMap((item) => {
    const ofBlock = chip.facts.sfrs.filter(({ block }) => block === item.toUpperCase());
    const named = ofBlock.length > 0 ? ofBlock : chip.facts.sfrNamed(item);
    if (named) return named;
    throw new InputError(`--trace-block: "${item}" is no SFR, nor one of ${Object.keys(BLOCK_TITLES).join(', ')}`);
  });
}

/** From the options of `run`. With blocks and no kinds, only SFR accesses are traced. Throws `InputError`. */
export function traceFilterOf(
  session: Session,
  options: { only?: string; range?: string; block?: string },
): TraceFilter {
  const { only, range, block } = options;
  const tests = range === undefined ? undefined : itemsOf(range).map((item) => rangeTest(item, session));
  return {
    kinds: new Set(only === undefined ? (block === undefined ? TRACE_KINDS : ['sfr']) : kindsIn(only)),
    includes: tests && ((code) => tests.some((test) => test(code))),
    sfrs: block === undefined ? undefined : new Set(sfrsIn(block, session)),
  };
}
