import { lastAtOrBefore } from '../../base/collections';
import type { LineRecord, Program } from '../object/program';
import type { CodeRange, DebugFunction, DebugScope, DebugUnit } from '../object/debug-model';
import { placeOf, type Located, type Place } from './place';

/** An instruction of a compiled function. */
export interface FunctionPlace {
  readonly unit: DebugUnit;
  readonly function: DebugFunction;
  /** As the function's ranges count: where the instruction is meant to run. */
  readonly address: number;
}

export const isWithin = ({ start, end }: CodeRange, address: number) => address >= start && address < end;

const startOf = ({ function: { start, storedAt } }: FunctionPlace) => storedAt ?? start;

/** The blocks and inlined calls that an instruction is in, outermost first. */
export function scopesAt({ function: { scopes }, address }: FunctionPlace): DebugScope[] {
  const holds = (scope: DebugScope) => scope.ranges.some((range) => isWithin(range, address));
  const path: DebugScope[] = [];
  for (let scope = scopes.find(holds); scope; scope = scope.scopes.find(holds)) path.push(scope);
  return path;
}

export const inlinedAt = (place: FunctionPlace) => scopesAt(place).flatMap(({ inlined }) => inlined ?? []);

/** The first instruction after the prologue. */
export function bodyOf({ start, bodyStart, storedAt }: DebugFunction): Located {
  return { address: bodyStart, storedAt: storedAt === undefined ? undefined : storedAt + bodyStart - start };
}

/** A program's compiled functions, by place. */
export class FunctionIndex {
  readonly units: readonly DebugUnit[];
  /** At their first instructions. */
  private readonly starts: readonly FunctionPlace[];

  constructor(private readonly program: Program) {
    this.units = program.debug?.units ?? [];
    this.starts = this.units
      .flatMap((unit) => unit.functions.map((each) => ({ unit, function: each, address: each.start })))
      .sort((a, b) => startOf(a) - startOf(b));
  }

  at(place: Place): FunctionPlace | undefined {
    const found = this.starts[lastAtOrBefore(this.starts, place, startOf)] as FunctionPlace | undefined;
    const address = found ? found.address + place - startOf(found) : 0;
    return found && address < found.function.end ? { ...found, address } : undefined;
  }

  /** Static functions of several files may share a name. */
  named(name: string): FunctionPlace[] {
    return this.starts.filter((place) => place.function.name === name);
  }

  /** Where each copy of a function begins its work, those that were inlined too. */
  bodiesOf(name: string): (Located & { readonly macroDepth: number })[] {
    return this.starts.flatMap(({ function: each }) => {
      const within = (scopes: readonly DebugScope[], outerDepth: number): ReturnType<FunctionIndex['bodiesOf']> =>
        scopes.flatMap(({ inlined, ranges, scopes }) => {
          const macroDepth = outerDepth + Number(inlined !== undefined);
          const isMeant = inlined?.name === name && ranges.length > 0;
          return isMeant
            ? [{ ...bodyOf({ ...each, bodyStart: ranges[0].start }), macroDepth }]
            : within(scopes, macroDepth);
        });
      return [...(each.name === name ? [{ ...bodyOf(each), macroDepth: 0 }] : []), ...within(each.scopes, 0)];
    });
  }

  /** The program's lines, in which an inlined call is like the expansion of a macro. */
  linesWithInlining(): readonly LineRecord[] {
    if (this.starts.length === 0) return this.program.lines;
    return this.program.lines.map((record) => {
      const place = record.isStatement === undefined ? undefined : this.at(placeOf(record));
      const calls = place ? inlinedAt(place).reverse() : [];
      return calls.length > 0
        ? { ...record, expandedFrom: calls.map(({ file, line, column }) => ({ file, line, column })) }
        : record;
    });
  }
}

const indexes = new WeakMap<Program, FunctionIndex>();

export function functionsOf(program: Program): FunctionIndex {
  if (!indexes.has(program)) indexes.set(program, new FunctionIndex(program));
  return indexes.get(program)!;
}
