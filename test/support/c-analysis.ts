import type { COptions } from '../../toolchain/c/common/options';
import { Reporter } from '../../toolchain/c/common/reporter';
import { analyseC } from '../../toolchain/c/frontend/analyse';
import { Preprocessor } from '../../toolchain/c/preprocessor/preprocessor';
import { memoryFiles } from './memory-files';

type Sources = string | Uint8Array | Record<string, string>;

const USUAL: COptions = { abi: 'ilp32', optimize: 0, includeFolders: ['/include'] };

const filesOf = (sources: Sources) =>
  memoryFiles(typeof sources === 'string' || sources instanceof Uint8Array ? { '/main.c': sources } : sources);

export const analyse = (sources: Sources, options: Partial<COptions> = {}) =>
  analyseC('/main.c', { ...USUAL, ...options }, filesOf(sources));

export const messagesOf = (sources: Sources, options: Partial<COptions> = {}) =>
  analyse(sources, options).diagnostics.map(({ severity, message }) => `${severity}: ${message}`);

/** The initial bytes of the variable `x`, in hexadecimal. */
export function bytesOfX(sources: Sources, options: Partial<COptions> = {}): string {
  const { unit, diagnostics, hasErrors } = analyse(sources, options);
  if (hasErrors) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  return Buffer.from(unit.variables.find(({ name }) => name === 'x')!.data!.bytes).toString('hex');
}

/** The tokens, with a space between each two. */
export function preprocess(sources: Sources, options: Partial<COptions> = {}): string {
  const reporter = new Reporter();
  const preprocessor = new Preprocessor({ ...USUAL, ...options }, filesOf(sources), reporter);
  preprocessor.start('/main.c');
  const texts = [];
  for (let token; (token = preprocessor.next()).kind !== 'end';) texts.push(token.text);
  if (reporter.errorCount > 0) throw new Error(reporter.diagnostics[0].message);
  return texts.join(' ');
}
