import { isTestName } from '../../../adapter/firmware-tests/discovery';
import { getOrAdd } from '../../../base/collections';
import { textIfReadable } from '../../../base/text';
import { isTestFile } from '../../../toolchain/build/test-file';
import { includesChipHeader, isCSource } from '../../../toolchain/c-build/settings';
import type { OpenTexts } from '../text/open-texts';
import type { Workspace } from '../workspace/workspace';
import { AnalysedC } from './analysed-c';

/** To find a source that includes a header. Each costs an analysis. */
const MAX_CANDIDATES = 16;

/** The C files that are ours: those of a project, and those that include the chip's header. Others are left alone. */
export class CWorkspace {
  private readonly analyses = new Map<string, AnalysedC>();
  /** For `mayDefine`. They outlive typing in a header, which would otherwise have every source analysed at each key. */
  private readonly lastAnalyses = new Map<string, AnalysedC>();

  constructor(
    private readonly texts: OpenTexts,
    private readonly workspace: Workspace,
  ) {}

  textChanged(path: string): void {
    for (const [key, analysed] of this.analyses) {
      if (!analysed.reads(path)) continue;
      this.analyses.delete(key);
      this.lastAnalyses.set(key, analysed);
    }
  }

  /** A new file or a project file can change what any source includes. */
  diskChanged(): void {
    this.analyses.clear();
    this.lastAnalyses.clear();
  }

  /** For a header, a source that includes it. Undefined for a file that is not ours. */
  of(path: string): AnalysedC | undefined {
    const { project } = this.workspace.planOf(path);
    const isMarked = () => includesChipHeader(this.textOf(path));
    const sources = this.sourcesBeside(path);
    if (isCSource(path)) {
      const isListed = sources.some((source) => this.texts.keyOf(source) === this.texts.keyOf(path));
      if (isListed || (project && isTestFile(path)) || isMarked()) return this.analyse(path);
      // It may have the chip's header from one of its own, or be included by a test.
      const analysed = project && this.analyse(path);
      return analysed?.dependencies.some((file) => /tmp92cz26a\.h$/i.test(file)) ? analysed : undefined;
    }
    const name = this.texts.files.path.basename(path).toLowerCase();
    const namesIt = (source: string) => Number(this.textOf(source).toLowerCase().includes(name));
    const open = this.texts.cUris.map((uri) => this.texts.pathOf(uri)).filter(isCSource);
    const candidates = [...open, ...sources.toSorted((a, b) => namesIt(b) - namesIt(a))].slice(0, MAX_CANDIDATES);
    for (const source of candidates) {
      const analysed = this.of(source);
      if (analysed?.reads(path)) return analysed;
    }
    return isMarked() ? this.analyse(path) : undefined;
  }

  /** Also true if the source has errors, which may hide a definition. */
  mayDefine(source: string, name: string): boolean {
    const key = this.texts.keyOf(source);
    const { hasErrors, functions } = this.analyses.get(key) ?? this.lastAnalyses.get(key) ?? this.analyse(source);
    return hasErrors || functions.some(({ symbol }) => symbol.name === name || symbol.assemblyName !== undefined);
  }

  /** As `of`. A test file that stands alone is also ours if it would run: it compiles, and has tests and no `main`. */
  ofTests(path: string): AnalysedC | undefined {
    const analysed = this.of(path);
    if (analysed) return analysed;
    const alone = this.analyse(path);
    const names = alone.functions.map(({ symbol }) => symbol.name);
    return !alone.hasErrors && names.some(isTestName) && !names.includes('main') ? alone : undefined;
  }

  openFiles(): AnalysedC[] {
    return [...new Set(this.texts.cUris.flatMap((uri) => this.of(this.texts.pathOf(uri)) ?? []))];
  }

  /** The C sources of a file's project. */
  sourcesBeside(path: string): string[] {
    return this.workspace.planOf(path).project?.buildOptions.sources.filter(isCSource) ?? [];
  }

  watchedPaths(): string[] {
    return [...this.analyses.values()].flatMap(({ dependencies }) => dependencies);
  }

  textOf(path: string): string {
    return textIfReadable(path, this.texts.files) ?? '';
  }

  private analyse(path: string): AnalysedC {
    const make = () => new AnalysedC(this.workspace.planOf(path), this.texts.files);
    return getOrAdd(this.analyses, this.texts.keyOf(path), make);
  }
}
