import type { Position } from 'vscode-languageserver';
import { getOrAdd } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import type { Definition, LineAnalysis, Occurrence } from '../../../toolchain/assembler/analysis/analysis';
import type { OpenTexts } from '../text/open-texts';
import { covers, placeKey } from '../text/ranges';
import type { AnalysedProgram } from './program';
import type { View, Workspace } from './workspace';

/** As it is written where it is defined: `.next` for `owner.next`. */
export function ownName({ name, container }: Definition): string {
  return container && name.toLowerCase().startsWith(`${container.name.toLowerCase()}.`)
    ? name.slice(container.name.length)
    : name;
}

/** False for the names that the assembler makes up, such as those of nameless labels. */
export function isWritable(name: string): boolean {
  return /^[\w.$?]/.test(name);
}

export function textAt(range: SourceRange, program: AnalysedProgram): string {
  return program.file(range.file)?.lines[range.line - 1]?.text.slice(range.column - 1, range.endColumn - 1) ?? '';
}

/** The name under the cursor. In a macro, the text is the parameter's, whatever the calls put in its place. */
export function occurrenceAt({ file }: View, position: Position): Occurrence | undefined {
  const line = file.lines[position.line] as LineAnalysis | undefined;
  const here = line?.occurrences.filter((occurrence) => covers(occurrence, position)) ?? [];
  return here.findLast(({ composed }) => !composed) ?? here.at(-1);
}

/** A definition as each program that reads its file knows it. */
export function twinsOf(definition: Definition, view: View, workspace: Workspace): [AnalysedProgram, Definition][] {
  const { range, name } = definition;
  if (!range) return [[view.program, definition]];
  const programs = workspace.programsReading(range.file, view.program).programs;
  return programs.flatMap((program) => {
    const twin = program
      .file(range.file)
      ?.lines[range.line - 1]?.occurrences.find(
        (each) => each.column === range.column && each.definition.name === name,
      );
    const found = program === view.program ? definition : twin?.definition;
    return found ? [[program, found] satisfies [AnalysedProgram, Definition]] : [];
  });
}

/** Two programs may reach one file by different paths. */
export function distinctPlaces<Place extends SourceRange>(places: readonly Place[], texts: OpenTexts): Place[] {
  const keys = new Map<string, string>();
  const keyOf = (place: Place) =>
    placeKey({ ...place, file: getOrAdd(keys, place.file, () => texts.keyOf(place.file)) });
  return [...new Map(places.map((place) => [keyOf(place), place])).values()];
}

/** The query's letters are in the name, in order. */
export function matches(name: string, query: string): boolean {
  const lower = name.toLowerCase();
  let at = 0;
  return [...query.toLowerCase()].every((letter) => (at = lower.indexOf(letter, at) + 1) > 0);
}

/** Follows a writer who uses capitals. */
export function inCaseOf(sample: string, word: string): string {
  return /[A-Z]/.test(sample) && !/[a-z]/.test(sample) ? word.toUpperCase() : word.toLowerCase();
}
