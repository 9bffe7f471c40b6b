import type { PathRules } from '../../../base/files';
import { pathKey, pathParts, spellingKey } from '../../../base/find-file';
import { splitLines, textIfReadable } from '../../../base/text';
import type { FileAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import { isTestFile } from '../../../toolchain/build/test-file';
import { isCSource } from '../../../toolchain/c-build/settings';
import type { WorkListener } from '../../../toolchain/errors/limits';
import type { OpenTexts } from '../text/open-texts';
import { Includers, isAsmFile, type SearchLimits } from './includers';
import { planFor, type Plan } from './plan';
import { AnalysedProgram } from './program';

/** A file, within the program that it is part of. */
export interface View {
  readonly program: AnalysedProgram;
  readonly file: FileAnalysis;
}

export interface Readers {
  readonly programs: readonly AnalysedProgram[];
  /** A folder that is too large to search, and may hold more. */
  readonly unsearched?: string;
}

/** To find a program for a file. docs/editor.md states the limits. */
const QUICK_SEARCH: SearchLimits = { depth: 8, folders: 2000, sources: 2000 };
/** To find every use of a name. */
const FULL_SEARCH: SearchLimits = { depth: 32, folders: 50_000, sources: 20_000 };
/** Each candidate costs a build. */
const MAX_CANDIDATES = 16;

/** The innermost folder that has both files under it. On two drives, the first file's. */
function commonFolder(a: string, b: string, rules: PathRules): string {
  const way = rules.relative(rules.dirname(a), rules.dirname(b));
  return rules.resolve(rules.dirname(a), ...pathParts(way).filter((part) => part === '..'));
}

/** The programs that files belong to. A program is built when it is first asked for. */
export class Workspace {
  folders: readonly string[] = [];
  private readonly includers: Includers;
  /** By build options, which all the modules of a project share. */
  private readonly programs = new Map<string, AnalysedProgram>();
  private readonly stale = new Set<string>();
  private readonly plans = new Map<string, Plan>();
  /** The root of the program that each file is shown in. */
  private readonly roots = new Map<string, string>();

  constructor(
    private readonly texts: OpenTexts,
    /** To be given to every build. */
    readonly onWork: WorkListener,
  ) {
    this.includers = new Includers(texts.files);
  }

  textChanged(path: string): void {
    this.includers.forgetText(path);
    // The edit may have included a file that stood alone.
    for (const [key, root] of this.roots)
      if (key === this.keyOf(root) && key !== this.keyOf(path)) this.roots.delete(key);
    for (const [key, program] of this.programs) if (program.reads(path)) this.stale.add(key);
  }

  /** Files came, went or changed: a project file or a missing include can change any program. */
  diskChanged(paths: readonly string[]): void {
    for (const path of paths) this.includers.forgetText(path);
    // Opening, saving and closing usually change nothing, and a large program takes seconds to build.
    if (paths.length > 0 && paths.every((path) => this.isAsBuilt(path))) return;
    this.includers.forgetFolders();
    this.plans.clear();
    this.roots.clear();
    for (const key of this.programs.keys()) this.stale.add(key);
  }

  view(uri: string): View | undefined {
    if (this.texts.isC(uri)) return undefined;
    const path = this.texts.pathOf(uri);
    const program = this.programOf(path);
    const file = program.file(path);
    return file && { program, file };
  }

  /** An include file that nothing is seen to include is no program, so its project is the better guess. */
  programToRun(path: string): string {
    if (isCSource(path)) return path;
    const root = this.rootOf(path);
    const { project } = this.planOf(root);
    const hasProgram = project && (project.buildOptions.sources.length > 0 || project.buildOptions.link);
    return hasProgram && /\.inc$/i.test(root) ? project.file : root;
  }

  /** The programs of the open files. All others are dropped. */
  openPrograms(): AnalysedProgram[] {
    const open = new Set(this.texts.uris.map((uri) => this.programOf(this.texts.pathOf(uri))));
    for (const [key, program] of this.programs) {
      if (open.has(program)) continue;
      this.programs.delete(key);
      this.stale.delete(key);
    }
    return [...open];
  }

  /** Every program that reads a file, open or not, in the workspace or beside it. `from` is known to read it. */
  programsReading(path: string, from: AnalysedProgram): Readers {
    const tops = [...this.folders];
    const { root } = from.plan;
    // Those who share a folder of include files lie around it, as this program does.
    const shared = commonFolder(path, root, this.texts.files.path);
    const isShared = shared !== this.texts.files.path.dirname(root);
    if (!this.folders.some((folder) => this.holds(folder, path))) {
      const top = isShared ? shared : from.plan.project?.folder;
      if (top !== undefined) tops.push(top);
    }
    const searches = tops.map((top) => ({ top, ...this.includers.sourcesIn(top, FULL_SEARCH) }));
    const sources = [
      ...this.sourcesNear(path),
      ...this.sourcesNear(root),
      ...searches.flatMap((search) => search.sources),
    ];
    const candidates = this.includers.rootsOf(path, [...new Set(sources)]).map((each) => this.programOf(each));
    return {
      programs: [...new Set([from, this.programOf(path), ...candidates])].filter((program) => program.reads(path)),
      unsearched: searches.find(({ isComplete }) => !isComplete)?.top,
    };
  }

  /** What the open programs were built from, or looked for in. */
  watchedPaths(): string[] {
    return [...new Set([...this.programs.values()].flatMap((program) => program.dependencies))];
  }

  planOf(root: string): Plan {
    let plan = this.plans.get(root);
    if (!plan) this.plans.set(root, (plan = planFor(root, this.texts.files)));
    return plan;
  }

  private isAsBuilt(path: string): boolean {
    const built = [...this.programs.values()].flatMap((program) => program.file(path) ?? []);
    const text = built.length > 0 ? textIfReadable(path, this.texts.files) : undefined;
    if (text === undefined) return false;
    const now = splitLines(text);
    const isSame = ({ lines }: FileAnalysis) =>
      now.length >= lines.length && now.every((line, i) => line === (lines[i]?.text ?? ''));
    return built.every(isSame);
  }

  private programOf(path: string): AnalysedProgram {
    return this.programFrom(this.rootOf(path));
  }

  private rootOf(path: string): string {
    const key = this.keyOf(path);
    const known = this.roots.get(key);
    if (known !== undefined && (this.keyOf(known) === key || this.programFrom(known).reads(path))) return known;
    const root = this.findRoot(path);
    this.roots.set(key, root);
    return root;
  }

  private findRoot(path: string): string {
    const { project, options } = this.planOf(path);
    const isListed = project?.buildOptions.sources.some((source) => this.keyOf(source) === this.keyOf(path));
    // Its project or a linker script has made it a module.
    if (isListed || this.keyOf(options.sources[0]) !== this.keyOf(path)) return path;
    const { sources = [], link } = project?.buildOptions ?? {};
    const roots = this.candidateRoots(path);
    // A source that only tests include is a program of its own; an include file may be theirs alone.
    const tests = isAsmFile(path) ? [] : roots.filter(isTestFile);
    const includers = [...roots.filter((root) => !isTestFile(root)), ...tests];
    const candidates = includers.length > 0 ? [sources[0] ?? link, ...includers] : [];
    return candidates.find((root) => root !== undefined && this.programFrom(root).reads(path)) ?? path;
  }

  private candidateRoots(path: string): string[] {
    return this.includers.rootsOf(path, this.sourcesNear(path)).slice(0, MAX_CANDIDATES);
  }

  /** The open files and those of the workspace. For a file outside it, also its project, or else its folder and the one above. */
  private sourcesNear(path: string): string[] {
    const rules = this.texts.files.path;
    const within = (top: string, limits = QUICK_SEARCH) => this.includers.sourcesIn(top, limits).sources;
    const folder = rules.dirname(path);
    const outside = () => {
      const { project } = this.planOf(path);
      if (project) return within(project.folder);
      return [folder, rules.dirname(folder)].flatMap((each) => within(each, { ...QUICK_SEARCH, depth: 0 }));
    };
    const open = this.texts.uris.map((uri) => this.texts.pathOf(uri));
    const isInside = this.folders.some((top) => this.holds(top, path));
    return [...new Set([...open, ...this.folders.flatMap((top) => within(top)), ...(isInside ? [] : outside())])];
  }

  private holds(folder: string, path: string): boolean {
    const rules = this.texts.files.path;
    return [spellingKey, pathKey].some((keyOf) =>
      keyOf(path, rules).startsWith(keyOf(folder, rules).replace(/[\\/]?$/, rules.sep)),
    );
  }

  private programFrom(root: string): AnalysedProgram {
    const plan = this.planOf(root);
    const key = JSON.stringify({ ...plan.options, sources: plan.options.sources.map((path) => this.keyOf(path)) });
    if (this.stale.delete(key)) this.programs.delete(key);
    if (this.programs.has(key)) return this.programs.get(key)!;
    const program = new AnalysedProgram(plan, this.texts.files, this.onWork);
    this.programs.set(key, program);
    return program;
  }

  private keyOf(path: string): string {
    return this.texts.keyOf(path);
  }
}
