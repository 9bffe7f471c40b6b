import { startOf, type Diagnostic } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { pathKey } from '../../../base/find-file';
import { grouped } from '../../../base/numbers';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import type { Analysis, Definition, FileAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { build } from '../../../toolchain/build/build';
import type { WorkListener } from '../../../toolchain/errors/limits';
import type { Program, Segment } from '../../../toolchain/object/program';
import { CommentNames, type UnknownName } from './comment-names';
import { diagnosticOf, type Plan } from './plan';

/** This many SFR names at other addresses show that a program is written for another TLCS-900 chip. */
const FOREIGN_NAMES = 3;
const RUNAWAY_MS = 1000;
/** The analysis of more would not fit in 1 GB beside the build. docs/editor.md states this. */
const MAX_LINES_ANALYSED = 250_000;

const NO_ANALYSIS: Analysis = { files: new Map(), definitions: [], addReference() {} };

/** AS's list of the TMP96C141's registers, which is built in. */
const includesForeignNames = ({ includes, lines }: FileAnalysis) =>
  includes.some(({ line, column, endColumn }) => /stddef96/i.test(lines[line - 1].text.slice(column - 1, endColumn)));

function tooLongWarning(file: string): Diagnostic {
  const limit = `the limit for hints, navigation and data book warnings is ${grouped(MAX_LINES_ANALYSED)} lines`;
  const message = `this program is only checked for errors: ${limit}`;
  return { ...startOf(file), severity: 'warning', code: 'limit', message };
}

/** One build, as the editor's features see it. */
export class AnalysedProgram {
  readonly diagnostics: Diagnostic[];
  readonly segments: readonly Segment[] = [];
  /** What tests are made of. */
  readonly labelled: Pick<Program, 'symbols' | 'annotations'> = { symbols: [], annotations: [] };
  readonly definitions: readonly Definition[] = [];
  readonly unknownInComments: readonly UnknownName[] = [];
  readonly files: readonly FileAnalysis[] = [];
  readonly chip: CorrectedChip;
  /** Its addresses mean something else, so this chip's facts about them would mislead. */
  readonly isForAnotherChip: boolean;
  private readonly byKey: ReadonlyMap<string, FileAnalysis>;
  /** Paths, by their keys. */
  private readonly read = new Map<string, string>();

  constructor(
    readonly plan: Plan,
    private readonly fileSystem: FileSystem,
    onWork: WorkListener,
  ) {
    this.chip = new CorrectedChip(plan.corrections);
    this.diagnostics = [...plan.diagnostics];
    for (const path of [plan.root, ...plan.options.sources]) this.read.set(this.keyOf(path), path);
    try {
      const start = performance.now();
      const result = build(plan.options, fileSystem, onWork);
      // The analysis would run into the same limit, and keep the user waiting as long again.
      const ranAway = performance.now() - start > RUNAWAY_MS && result.diagnostics.some(({ code }) => code === 'limit');
      const isTooLong = result.lineCount > MAX_LINES_ANALYSED;
      const analysis = ranAway || isTooLong ? NO_ANALYSIS : result.analysis();
      const { files, definitions } = analysis;
      const commentNames = new CommentNames(result.program);
      commentNames.addTo(analysis);
      this.unknownInComments = commentNames.unknown;
      this.diagnostics = this.diagnostics.concat(result.diagnostics, isTooLong ? tooLongWarning(plan.root) : []);
      this.segments = result.program.segments;
      this.labelled = { symbols: result.program.symbols, annotations: result.program.annotations };
      this.definitions = definitions;
      this.files = [...files.values()];
      for (const path of result.files) this.read.set(this.keyOf(path), path);
    } catch (error) {
      this.diagnostics.push(diagnosticOf(error, plan.project?.file ?? plan.root));
    }
    this.byKey = new Map(this.files.map((file) => [this.keyOf(file.path), file]));
    const moved = this.definitions.filter(({ name, kind, value }) => {
      const sfr = kind === 'constant' || kind === 'variable' ? this.chip.sfrNamed(name) : undefined;
      return sfr !== undefined && sfr.address !== value;
    });
    this.isForAnotherChip = moved.length >= FOREIGN_NAMES || this.files.some(includesForeignNames);
  }

  /** The files that it was built from and, if one was not found, the folders where that may appear. */
  get dependencies(): string[] {
    const { project, options } = this.plan;
    const files = [...this.read.values(), ...(project ? [project.file] : [])];
    if (!this.diagnostics.some(({ code }) => code === 'file-not-found')) return files;
    return [...files, ...files.map((file) => this.fileSystem.path.dirname(file)), ...(options.includePaths ?? [])];
  }

  reads(path: string): boolean {
    return this.read.has(this.keyOf(path));
  }

  file(path: string): FileAnalysis | undefined {
    return this.byKey.get(this.keyOf(path));
  }

  private keyOf(path: string): string {
    return pathKey(path, this.fileSystem.path);
  }
}
