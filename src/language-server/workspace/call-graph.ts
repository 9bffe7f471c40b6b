import { addTo } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import { canReachNext, fixedTargetOf, flowOf } from '../../../chip/isa/instruction';
import type { Definition, Emission, FileAnalysis, LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { instructionOf, linesInside } from '../text/instructions';
import { isWritable } from './names';
import { isLocal } from './outline';
import type { AnalysedProgram } from './program';

/** A call, or a jump into another routine, that names its target. */
export interface Call {
  readonly from: Definition;
  readonly to: Definition;
  readonly at: SourceRange;
}

interface Transfer {
  readonly to: Definition;
  readonly at: SourceRange;
  readonly isCall: boolean;
}

const isGlobalCode = (definition: Definition) =>
  definition.kind === 'code' &&
  isWritable(definition.name) &&
  !isLocal(definition) &&
  definition.container?.kind !== 'macro';

/** Who calls whom. A label that is only jumped to, from the routine above it or by falling into it, is part of that. */
export class CallGraph {
  readonly callsFrom = new Map<Definition, Call[]>();
  readonly callsTo = new Map<Definition, Call[]>();
  private readonly owners = new Map<Definition, Definition>();
  /** By file: the routine that each line, counted from 0, is in. */
  private readonly routines = new Map<string, (Definition | undefined)[]>();

  constructor(private readonly program: AnalysedProgram) {
    const transfers = program.files.map((file) => this.transfersIn(file));
    const all = transfers.flat(2);
    const called = new Set(all.flatMap(({ to, isCall }) => (isCall ? [to] : [])));
    const jumpedTo = new Set(all.flatMap(({ to }) => (called.has(to) ? [] : [to])));
    program.files.forEach((file, index) => this.findRoutines(file, transfers[index], jumpedTo));
    for (const { to: label, at, isCall } of all) {
      const from = this.routineAt(at.file, at.line - 1);
      const to = this.routineOf(label);
      if (!from || !to || (from === to && !isCall)) continue;
      addTo(this.callsFrom, from, { from, to, at });
      addTo(this.callsTo, to, { from, to, at });
    }
  }

  routineOf(label: Definition): Definition | undefined {
    return this.owners.get(label);
  }

  routineAt(path: string, line: number): Definition | undefined {
    return this.routines.get(path)?.[line];
  }

  /** For each line. A macro's calls belong to the line that uses it. */
  private transfersIn(file: FileAnalysis): Transfer[][] {
    const inMacro = linesInside(file.blocks, 'macro');
    return file.lines.map((line, index) =>
      inMacro.has(index) ? [] : line.emissions.flatMap((emission) => this.transferOf(emission, line) ?? []),
    );
  }

  private transferOf(emission: Emission, line: LineAnalysis): Transfer | undefined {
    const instruction = instructionOf(emission);
    const target = instruction && fixedTargetOf(instruction);
    if (!instruction || target === undefined) return undefined;
    // Banks share addresses, so it is the name that tells which code is meant.
    const namedOn = (each: LineAnalysis | undefined) =>
      each?.occurrences.find(
        ({ isDefinition, definition }) => !isDefinition && definition.kind === 'code' && definition.value === target,
      );
    const own = namedOn(line);
    const to = (own ?? namedOn(this.program.file(emission.file)?.lines[emission.line - 1]))?.definition;
    const at = own ?? line.mnemonic;
    return to && at && { to, at, isCall: flowOf(instruction) === 'call' };
  }

  private findRoutines(file: FileAnalysis, transfers: readonly Transfer[][], jumpedTo: ReadonlySet<Definition>): void {
    const inMacro = linesInside(file.blocks, 'macro');
    let routine: Definition | undefined;
    let goesOn = false;
    const reached = new Set<Definition>();
    const routines = file.lines.map((line, index) => {
      if (inMacro.has(index)) return undefined;
      for (const { definition, isDefinition } of line.occurrences) {
        if (!isDefinition || definition.kind !== 'code') continue;
        const isPart = jumpedTo.has(definition) && (goesOn || reached.has(definition));
        if (isGlobalCode(definition) && !(routine && isPart)) {
          routine = definition;
          reached.clear();
        }
        if (routine) this.owners.set(definition, routine);
      }
      for (const { to } of transfers[index]) reached.add(to);
      const last = line.emissions.at(-1);
      const instruction = last && instructionOf(last);
      if (last) goesOn = instruction !== undefined && canReachNext(instruction);
      return routine;
    });
    this.routines.set(file.path, routines);
  }
}

const graphs = new WeakMap<AnalysedProgram, CallGraph>();

export function callGraphOf(program: AnalysedProgram): CallGraph {
  if (!graphs.has(program)) graphs.set(program, new CallGraph(program));
  return graphs.get(program)!;
}
