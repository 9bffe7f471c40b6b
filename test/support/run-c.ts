import path from 'node:path';
import type { FileSystem } from '../../base/files';
import { nodeFiles } from '../../host/files/node-files';
import { build } from '../../toolchain/build/build';
import type { Abi } from '../../toolchain/c/common/options';
import { compileC } from '../../toolchain/c/compile';
import { programOf } from './assemble';
import { TestMachine } from './machine';

export interface Mode {
  readonly abi: Abi;
  readonly optimize: 0 | 2;
}

export const MODES: Mode[] = [
  { abi: 'ilp32', optimize: 0 },
  { abi: 'ilp32', optimize: 2 },
  { abi: 'cc900', optimize: 0 },
  { abi: 'cc900', optimize: 2 },
];

const FOLDER = path.resolve('/project');
const MAIN = path.join(FOLDER, 'main.c');

function filesWith(sources: Record<string, string>): FileSystem {
  const own = (file: string) => (path.dirname(file) === FOLDER ? sources[path.basename(file)] : undefined);
  return {
    ...nodeFiles,
    readFile: (file) => (own(file) === undefined ? nodeFiles.readFile(file) : new TextEncoder().encode(own(file))),
    listFolder: (folder) => (folder === FOLDER ? Object.keys(sources) : nodeFiles.listFolder(folder)),
  };
}

export function compileText(source: string, mode: Mode) {
  const systemIncludePaths = [path.join(nodeFiles.cFolder!, 'include')];
  return compileC(MAIN, { ...mode, systemIncludePaths }, filesWith({ 'main.c': source }));
}

/** A machine at reset, with `main.c` and the other files linked with the library. */
export function bootC(source: string, mode: Mode, others: Record<string, string> = {}) {
  const record = { 'main.c': source, ...others };
  const sources = Object.keys(record).map((name) => path.join(FOLDER, name));
  return new TestMachine().boot(programOf(build({ sources, c: mode }, filesWith(record))));
}

/** Where the library's `exit` ends up. */
export function stopAddress({ program }: TestMachine): number {
  return program!.symbols.find(({ name }) => /^_+stop$/.test(name))!.value;
}

/** Throws if the program does not end. */
export function runC(source: string, mode: Mode, others?: Record<string, string>) {
  const machine = bootC(source, mode, others);
  machine.setBreakpoints([stopAddress(machine)]);
  if (machine.runMs(5000).reason !== 'breakpoint') throw new Error('the program did not end');
  return { status: machine.peek(machine.register('XSP') + 4, 2), output: machine.uartText };
}
