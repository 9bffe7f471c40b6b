// Writes a function's lines, and collects its scopes, the places of its variables and its frames for the debugger.
import type {
  CodeRange,
  DebugFunction,
  DebugScope,
  DebugVariable,
  FrameRow,
  Location,
} from '../../../object/debug-model';
import type { DebugTypeTable } from '../../common/debug-types';
import { sizeOf, type Target } from '../../common/layout';
import { placeOf, placeOfStatement } from '../../common/position';
import type { Variable } from '../../common/symbols';
import type { IrFunction, Local, Origin, Scope } from '../../ir/ir';
import { registerName, RESULT_REGISTERS } from '../../ir/registers';
import { isReturnedInMemory, resultWords } from '../../lower/convention';
import type { SymbolTable } from '../../lower/symbols';
import type { FrameLayout } from '../finish/frame';
import type { Fact, Facts } from '../finish/variables';
import type { CodeLine } from './function-code';
import type { AssemblyWriter } from './writer';

export interface DebugContext {
  readonly types: DebugTypeTable;
  readonly symbols: SymbolTable;
  readonly target: Target;
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };
type PlacedRange = Mutable<CodeRange> & { readonly location: Location<string> };

export function describeVariable(variable: Variable, { types, symbols }: DebugContext): DebugVariable<string> {
  const { name, type, position, isParameter, linkage, storage } = variable;
  return {
    name,
    type: types.indexOf(type.kind === 'pointer' && variable.isVariableArray ? type.target : type),
    line: placeOf(position).line,
    ...(isParameter && { isParameter }),
    ...(variable.isArrayLength && { lengthId: variable.id }),
    ...(linkage === 'external' && { isExternal: true }),
    ...(storage === 'static' && { location: { kind: 'static', address: symbols.of(variable).name } }),
  };
}

/** Only if all of the variable is in one kind of place. */
function locationOf(local: Local, facts: Facts): Location<string> | undefined {
  const size = local.isIndirect
    ? 4
    : Math.min(sizeOf(local.variable.type), local.variable.type.kind === 'float' ? 8 : Infinity);
  const own = facts.filter((fact) => fact.local === local);
  for (const kind of ['memory', 'immediate', 'register']) {
    const parts: Fact[] = [];
    let offset = 0;
    for (let part; (part = own.find((fact) => fact.kind === kind && fact.offset === offset)); offset += part.size)
      parts.push(part);
    if (parts.length === 0 || offset < size) continue;
    if (kind === 'register')
      return { kind: 'registers', registers: parts.map(({ at, size }) => registerName(at, size)) };
    if (kind === 'immediate')
      return {
        kind: 'constant',
        bits: String(parts.reduce((bits, { at, offset }) => bits | (BigInt(at) << BigInt(8 * offset)), 0n)),
      };
    if (parts.every(({ at, offset }) => at - offset === parts[0].at)) return { kind: 'frame', offset: parts[0].at };
  }
  return undefined;
}

function isSameLocation(a: Location<string>, b: Location<string>): boolean {
  if (a.kind === 'registers') return b.kind === a.kind && a.registers.join() === b.registers.join();
  return a.kind === 'frame'
    ? b.kind === a.kind && a.offset === b.offset
    : a.kind === 'constant' && b.kind === a.kind && a.bits === b.bits;
}

export class FunctionDescriber {
  private readonly rows: FrameRow[] = [];
  private readonly scopeRanges = new Map<Scope, Mutable<CodeRange>[]>();
  private readonly children = new Map<Scope, Scope[]>();
  private readonly localRanges = new Map<Local, PlacedRange[]>();
  private readonly openRanges = new Map<Local, PlacedRange>();
  private facts: Facts = [];
  /** Where the last instruction ended. Labels and comments between two instructions belong to the second. */
  private end: number;
  private readonly start: number;
  private bodyStart: number | undefined;

  constructor(
    private readonly fn: IrFunction,
    private readonly frame: FrameLayout,
    private readonly writer: AssemblyWriter,
    private readonly context: DebugContext,
  ) {
    this.start = this.end = writer.nextLine;
  }

  write(lines: readonly CodeLine[]): DebugFunction<string> {
    const { writer, fn } = this;
    const begun = new Set<Origin>();
    let origin: Origin = { position: fn.source.position, scope: fn.scope };
    let commented = placeOf(origin.position);
    let row: CodeLine['frame'] | undefined;
    writer.addSourceLine(commented);
    writer.add(`${fn.symbol.name}:`, origin.position);
    for (const line of lines) {
      if (line.size === 0) {
        if (line.text !== '') writer.add(line.text);
        continue;
      }
      const isStatement = line.origin !== undefined && !begun.has(line.origin);
      if (line.origin && line.origin !== origin) {
        begun.add((origin = line.origin));
        this.bodyStart ??= this.end;
        const place = placeOf(origin.position);
        if (place.line !== commented.line || place.source !== commented.source)
          writer.addSourceLine((commented = place));
      }
      if (line.frame !== row) this.addRow((row = line.frame));
      writer.add(line.text, origin.position, isStatement, isStatement && origin.isLoopTest);
      this.extendScopes(origin.scope);
      this.extendLocals(line.facts);
      this.end = writer.nextLine;
    }
    return this.describe();
  }

  private addRow({ register, offset, saved }: CodeLine['frame']): void {
    this.rows.push({ start: this.end, offset, ...(register && { register }), ...(saved && { saved }) });
  }

  private extendScopes(innermost: Scope): void {
    for (let scope = innermost; scope.parent; scope = scope.parent) {
      let ranges = this.scopeRanges.get(scope);
      if (!ranges) {
        this.scopeRanges.set(scope, (ranges = []));
        if (!this.children.has(scope.parent)) this.children.set(scope.parent, []);
        this.children.get(scope.parent)!.push(scope);
      }
      if (ranges.at(-1)?.end !== this.end) ranges.push({ start: this.end, end: 0 });
      ranges[ranges.length - 1].end = this.writer.nextLine;
    }
  }

  private extendLocals(facts: Facts): void {
    if (facts !== this.facts) {
      const earlier = this.facts;
      const changed = new Set<Local>();
      for (const fact of facts) if (!earlier.includes(fact)) changed.add(fact.local);
      for (const fact of earlier) if (!facts.includes(fact)) changed.add(fact.local);
      this.facts = facts;
      for (const local of changed) {
        this.openRanges.delete(local);
        const location = locationOf(local, facts);
        if (!location) continue;
        if (!this.localRanges.has(local)) this.localRanges.set(local, []);
        const ranges = this.localRanges.get(local)!;
        const last = ranges.at(-1);
        if (last?.end !== this.end || !isSameLocation(last.location, location))
          ranges.push({ start: this.end, end: 0, location });
        this.openRanges.set(local, ranges[ranges.length - 1]);
      }
    }
    for (const range of this.openRanges.values()) range.end = this.writer.nextLine;
  }

  private describeLocal(local: Local): DebugVariable<string> {
    const described = {
      ...describeVariable(local.variable, this.context),
      ...(local.isIndirect && { isIndirect: true }),
    };
    if (local.slot) return { ...described, location: { kind: 'frame', offset: this.frame.offsetOf(local.slot) } };
    return described.location ? described : { ...described, ranges: this.localRanges.get(local) ?? [] };
  }

  private describeContents(scope: Scope): Pick<DebugScope<string>, 'variables' | 'scopes'> {
    const scopes = (this.children.get(scope) ?? []).map((child): DebugScope<string> => {
      const call = child.inlined && placeOfStatement(child.inlined.call?.position ?? this.fn.source.position);
      const inlined = call && {
        name: child.inlined.callee.name,
        file: call.source.path,
        line: call.line,
        column: call.column,
      };
      return { ranges: this.scopeRanges.get(child)!, ...this.describeContents(child), ...(inlined && { inlined }) };
    });
    return { variables: scope.locals.map((local) => this.describeLocal(local)), scopes };
  }

  private describe(): DebugFunction<string> {
    const { name, type, position, linkage } = this.fn.source;
    const { types, target } = this.context;
    const { source, line } = placeOf(position);
    const registers = resultWords(type.result, target).map((width, index) =>
      registerName(RESULT_REGISTERS[index], width),
    );
    return {
      name,
      type: types.indexOf(type),
      file: source.path,
      line,
      ...(linkage === 'external' && { isExternal: true }),
      ...(type.isInterrupt && { isInterrupt: true }),
      start: this.start,
      end: this.end,
      bodyStart: this.bodyStart ?? this.start,
      frame: this.rows,
      ...(registers.length > 0 && { result: { registers, isIndirect: isReturnedInMemory(type.result, target) } }),
      ...this.describeContents(this.fn.scope),
    };
  }
}
