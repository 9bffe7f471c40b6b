import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseInteger } from '../../../base/numbers';
import type { BuildOverrides } from '../../../toolchain/build/overrides';
import { ABIS, type Abi } from '../../../toolchain/c/common/options';
import { repeated } from './options';

type Definition = [name: string, value: string | number];

/** The options of every command that builds. */
export interface BuildFlags {
  include?: string[];
  define?: Definition[];
  optimize?: 0 | 2;
  abi?: Abi;
}

function definitionOption(text: string): Definition {
  const [, name, value = '1'] = /^([A-Za-z_.][\w.]*(?:\([\w\s,.]*\))?)(?:=(.*))?$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write NAME or NAME=VALUE.');
  // In C, the type of a constant depends on how it is written.
  return [name, /^0x[\da-f]+$/i.test(value) ? value : (parseInteger(value) ?? value)];
}

/** Makefiles for other compilers name levels that we do not tell apart. */
function levelOption(text: string): 0 | 2 {
  if (/^[0g]$/.test(text)) return 0;
  if (/^[123s]$/.test(text)) return 2;
  throw new InvalidArgumentError('Write -O0 or -O2.');
}

export function addBuildFlags(command: Command, defaultLevel: 0 | 2): Command {
  return command
    .option('-I, --include <folder>', 'search this folder for include files', repeated(String))
    .option(
      '-D, --define <name=value>',
      'define a constant or macro; 1 if there is no value',
      repeated(definitionOption),
    )
    .option('-O, --optimize <level>', `optimise C: 0 or 2 (default: ${defaultLevel})`, levelOption)
    .addOption(new Option('--abi <name>', "C's types and calls (default: ilp32)").choices(ABIS));
}

export function overridesOf({ include = [], define = [], optimize, abi }: BuildFlags): BuildOverrides {
  return {
    includePaths: include.map((folder) => path.resolve(folder)),
    defines: Object.fromEntries(define),
    c: { ...(optimize === undefined ? {} : { optimize }), ...(abi === undefined ? {} : { abi }) },
  };
}
