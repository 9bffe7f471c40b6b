import { addTo } from '../../../base/collections';
import type { Corrections } from '../../../chip/corrections';
import type { Definition, FileAnalysis, LineAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { detectDialect, type Dialect } from '../../../toolchain/expressions/dialect';
import { isWritable, ownName } from './names';
import type { Plan } from './plan';
import type { AnalysedProgram } from './program';
import type { View } from './workspace';

/** A definition, by the name that reaches it. */
export type CompletionWord = Pick<Definition, 'name' | 'kind' | 'value' | 'parameters'>;

/** The locals of a label or a macro, and the lines (from 0) that see them. */
interface Scope {
  readonly first: number;
  readonly last: number;
  readonly words: readonly CompletionWord[];
}

/** What can be written in a file. It is small and plain data, so it outlasts its build and passes between threads. */
export interface CompletionIndex {
  readonly path: string;
  /** What to build or debug for the file. Undefined until a build has told. */
  readonly program?: string;
  readonly dialect: Dialect;
  readonly includePaths: readonly string[];
  readonly corrections?: Corrections;
  readonly isForAnotherChip: boolean;
  /** No build has given the program's own names: none has ended yet, or the last was past a limit. */
  readonly isBare: boolean;
  readonly globals: readonly CompletionWord[];
  readonly scopes: readonly Scope[];
}

export function emptyCompletionIndex(path: string, text: string, plan?: Plan): CompletionIndex {
  return {
    path,
    dialect: plan?.options.dialect ?? detectDialect(text),
    includePaths: plan?.options.includePaths ?? [],
    corrections: plan?.corrections,
    isForAnotherChip: false,
    isBare: true,
    globals: [],
    scopes: [],
  };
}

interface Words {
  readonly globals: readonly CompletionWord[];
  readonly locals: ReadonlyMap<Definition | undefined, readonly CompletionWord[]>;
}

function wordsOf(definitions: readonly Definition[]): Words {
  const globals: CompletionWord[] = [];
  const locals = new Map<Definition, CompletionWord[]>();
  for (const definition of definitions) {
    const { name, kind, value, parameters, container } = definition;
    if (kind === 'predefined' || kind === 'section' || !isWritable(name)) continue;
    const isGlobal = !container || container.kind === 'section' || container.kind === 'struct';
    if (isGlobal) globals.push({ name, kind, value, parameters });
    else addTo(locals, container, { name: ownName(definition), kind, value, parameters });
  }
  return { globals, locals };
}

/** All the include files of a program share one list. */
const wordsOfPrograms = new WeakMap<AnalysedProgram, Words>();

/** A module sees its own names. An include file may be part of any module. */
function wordsSeenIn({ program, file }: View): Words {
  const ofModule = program.definitions.filter(({ modules }) => modules.includes(file.path));
  if (ofModule.length > 0) return wordsOf(ofModule);
  if (!wordsOfPrograms.has(program)) wordsOfPrograms.set(program, wordsOf(program.definitions));
  return wordsOfPrograms.get(program)!;
}

const definedOn = (line: LineAnalysis) => line.occurrences.find(({ isDefinition }) => isDefinition)?.definition;

/** A macro's locals are seen in its body, and a label's up to the next name that can own dot locals. */
function scopesOf({ lines, blocks }: FileAnalysis, { locals }: Words): Scope[] {
  const macros = blocks
    .filter(({ kind }) => kind === 'macro')
    .map(({ start, end }) => ({ owner: definedOn(lines[start - 1]), first: start, last: end - 1 }));
  const labels: typeof macros = [];
  lines.forEach((line, index) => {
    const owner = definedOn(line);
    if (!owner || ownName(owner) !== owner.name || owner.container?.kind === 'macro') return;
    if (labels.length > 0) labels.at(-1)!.last = index - 1;
    labels.push({ owner, first: index, last: Infinity });
  });
  return [...macros, ...labels].flatMap(({ owner, first, last }) => {
    const words = locals.get(owner);
    return words ? [{ first, last, words }] : [];
  });
}

export function completionIndexOf(view: View): CompletionIndex {
  const { program, file } = view;
  const words = wordsSeenIn(view);
  return {
    path: file.path,
    dialect: file.dialect,
    includePaths: program.plan.options.includePaths ?? [],
    corrections: program.plan.corrections,
    isForAnotherChip: program.isForAnotherChip,
    isBare: false,
    globals: words.globals,
    scopes: scopesOf(file, words),
  };
}

/** What can be named on a line, counted from 0. */
export function wordsAt({ globals, scopes }: CompletionIndex, line: number): CompletionWord[] {
  const locals = scopes.filter(({ first, last }) => first <= line && line <= last).flatMap(({ words }) => words);
  return [...new Map([...globals, ...locals].map((word) => [word.name, word])).values()];
}

export function macroNamed(name: string, { globals }: CompletionIndex): CompletionWord | undefined {
  return globals.find((word) => word.kind === 'macro' && word.name.toLowerCase() === name.toLowerCase());
}
