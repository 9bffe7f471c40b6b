import { InputError, startOf, type Diagnostic, type SourceRange } from '../../base/diagnostics';
import { pathKey } from '../../base/find-file';
import { createModule } from '../assembler/interpreter';
import { tailsOf } from '../assembler/syntax/include-search';
import type { CLink } from '../c-build/link';
import { loadCLink } from '../c-build/load-link';
import { isCSource, markedAbi } from '../c-build/settings';
import { Reporter } from '../errors/reporter';
import { quoted, SourceError } from '../errors/source-error';
import type { TextSpan } from '../expressions/characters';
import { detectDialect, type Dialect } from '../expressions/dialect';
import { isLibrary, isObjectFile, readObjectFiles } from '../linker/object-file';
import { ObjectModule } from '../linker/object-module';
import { ScriptFile } from '../linker/script-file';
import { isLinkerScript, moduleKey } from '../linker/script-name';
import type { BuildOptions } from './build';
import type { BuildDriver } from './driver';
import { definesForAssembly } from './shared-defines';

const SOURCE_ENDINGS = ['.asm', '.app', '.s', '.src'];
const TOSHIBA_LIBRARY = /(?:^|[\\/])c900\w*\.lib$/i;
const BINARY_ENDING = /\.(?:rel|lib)$/i;

/** Turns a build's options into its modules, in the order of linking. */
class Inputs {
  readonly reporter = new Reporter();
  private readonly missingLibraries: { range: SourceRange; message: string }[] = [];
  private readonly loaded = new Set<string>();

  constructor(
    private readonly driver: BuildDriver,
    private readonly options: BuildOptions,
  ) {}

  load(): void {
    const { driver, options } = this;
    const given = options.sources.filter((path) => !isLinkerScript(path));
    const scripts = [...new Set([...options.sources.filter(isLinkerScript), ...(options.link ? [options.link] : [])])];
    for (const extra of scripts.slice(1))
      this.reporter.error('link', 'a build can have only one linker script', startOf(extra));
    if (scripts.length > 0) this.guarded(scripts[0], () => this.loadScript(scripts[0], given));
    for (const path of given) this.add(path, 'as');
    if (scripts.length > 0 && driver.units.length === 0 && this.reporter.diagnostics().length === 0) {
      this.reporter.error('link', 'the linker script names no modules, and no sources are given', startOf(scripts[0]));
    }
    // Toshiba's objects then get their helpers and library functions from ours.
    if (options.c?.abi === 'cc900' && driver.units.some((unit) => unit instanceof ObjectModule)) this.cLink();
    for (const { range, message } of this.missingLibraries) {
      if (driver.c) this.reporter.add('warning', 'file-not-found', `${message}; our C library takes its place`, range);
      else this.reporter.error('file-not-found', message, range);
    }
    if (driver.c) driver.defines = definesForAssembly(driver.defines);
  }

  private cLink(): CLink {
    return (this.driver.c ??= new (loadCLink().CLink)(this.driver, this.options));
  }

  private guarded(path: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.reporter.error(error.code, error.message, startOf(path));
    }
  }

  private loadScript(path: string, given: readonly string[]): void {
    const file = new ScriptFile(path, this.driver.sources.text(path).text);
    if (file.fault) return this.reporter.error(file.fault.code, file.fault.message, file.rangeOf(file.fault.span!));
    this.driver.linker.script = file;
    const givenByKey = new Map(given.toReversed().map((source) => [moduleKey(source), source]));
    for (const name of file.script.files) {
      const found = givenByKey.get(moduleKey(name.text)) ?? this.find(name, path);
      if (found !== undefined) this.add(found, 'asm900');
      else if (TOSHIBA_LIBRARY.test(name.text))
        this.missingLibraries.push({ range: file.rangeOf(name), message: `cannot find ${quoted(name.text)}` });
      else
        this.reporter.error(
          'file-not-found',
          `cannot find ${quoted(name.text)}${/\.rel$/i.test(name.text) ? ', or a source for it' : ''}`,
          file.rangeOf(name),
        );
    }
  }

  /** A module's source is preferred to what Toshiba's assembler made of it. A C source is, once the ABI is chosen. */
  private find({ text }: TextSpan, script: string): string | undefined {
    const names = [text, ...tailsOf(text)];
    const sources = /\.rel$/i.test(text)
      ? names.flatMap((name) => SOURCE_ENDINGS.map((ending) => name.slice(0, -'.rel'.length) + ending))
      : [];
    const cSources = /\.rel$/i.test(text) ? names.map((name) => name.replace(/\.rel$/i, '.c')) : [];
    const others = this.options.c?.abi ? [...cSources, ...names] : [...names, ...cSources];
    for (const name of [...sources, ...others]) {
      const path = this.driver.includes.find(name, [script]);
      if (path !== undefined) return path;
    }
    return undefined;
  }

  private add(path: string, usual: Dialect): void {
    const { driver } = this;
    const key = pathKey(path, driver.sources.files.path);
    if (this.loaded.has(key)) return;
    this.loaded.add(key);
    this.guarded(path, () => {
      if (isCSource(path)) return this.cLink().add(path);
      if (this.isBinary(path)) return this.addBinary(path);
      const text = driver.sources.text(path).text;
      const isCompiled = markedAbi(text) !== undefined;
      if (isCompiled) this.cLink();
      const dialect = isCompiled ? 'asm900' : (this.options.dialect ?? detectDialect(text, usual));
      driver.units.push(createModule(driver, driver.sources.source(path, dialect)));
    });
  }

  /** Toshiba's tools take objects and libraries under any name. */
  private isBinary(path: string): boolean {
    if (BINARY_ENDING.test(path)) return true;
    if (SOURCE_ENDINGS.some((ending) => path.toLowerCase().endsWith(ending))) return false;
    const bytes = this.driver.sources.files.readFile(path);
    return bytes !== undefined && (isLibrary(bytes) || isObjectFile(bytes));
  }

  private addBinary(path: string): void {
    const { driver } = this;
    const bytes = driver.sources.bytes(path);
    if (!isLibrary(bytes) && !isObjectFile(bytes))
      throw new InputError("this is not a module or library of Toshiba's TLCS-900 tools", { file: path });
    const modules = readObjectFiles(bytes, path).map((file) => new ObjectModule(driver, path, file));
    for (const module of modules) (isLibrary(bytes) ? driver.linker.libraryModules : driver.units).push(module);
  }
}

/** Adds the modules and the script to a session, and gives what went wrong. */
export function loadInputs(driver: BuildDriver, options: BuildOptions): Diagnostic[] {
  const inputs = new Inputs(driver, options);
  inputs.load();
  return inputs.reporter.diagnostics();
}
