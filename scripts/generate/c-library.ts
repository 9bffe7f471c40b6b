// Writes the chip's header, and compiles firmware/c for both ABIs. Only what has changed is compiled again.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { removeFile } from '../../host/files/disk';
import { ABIS } from '../../toolchain/c/common/options';
import type { PrebuiltMember } from '../support/c-library';

const FOLDER = resolve('firmware/c');
const STAMPS = join(FOLDER, 'prebuilt/stamps.generated.json');

type Stamps = Record<string, Omit<PrebuiltMember, 'text'> & { readonly hash: string }>;

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => name.replaceAll(sep, '/'));
  return names.filter((name) => pattern.test(name)).sort();
}

function hashOf(folder: string, names: readonly string[], start = ''): string {
  const hash = createHash('sha256').update(start);
  for (const name of names) hash.update(`${name}\0`).update(readFileSync(join(folder, name)));
  return hash.digest('hex');
}

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  if (!existsSync(file) || readFileSync(file, 'utf8') !== text) writeFileSync(file, text);
}

async function generate(): Promise<void> {
  const compilerFiles = filesIn('toolchain', /^(?:c|c-build|assembler|expressions|object|export)\/.*\.ts$/);
  const compiler = hashOf('toolchain', compilerFiles, hashOf('chip', filesIn('chip', /\.ts$/)));
  const members = filesIn(FOLDER, /\.(?:c|asm)$/);
  const headers = filesIn(FOLDER, /(?<!\.generated)\.h$/);
  const shared = hashOf(FOLDER, headers, hashOf('.', ['scripts/support/c-library.ts'], compiler));
  const old = (existsSync(STAMPS) ? JSON.parse(readFileSync(STAMPS, 'utf8')) : {}) as Stamps;
  const hashes = new Map(members.map((member) => [member, hashOf(FOLDER, [member], shared)]));
  const isFresh = (key: string) => old[key]?.hash === hashes.get(key.slice(key.indexOf(' ') + 1));
  const keys = ABIS.flatMap((abi) => members.map((member) => `${abi} ${member}`));
  const header = join(FOLDER, 'include/tmp92cz26a.generated.h');
  if (existsSync(header) && [...keys, ...Object.keys(old)].every(isFresh)) return;

  // Loading the compiler takes longer than all of the above.
  const { exportHeader, indexFile, indexOf, memberFile, prebuild } = await import('../support/c-library');
  write(header, exportHeader());
  const stamps: Stamps = {};
  removeFile(STAMPS);
  for (const abi of ABIS) {
    for (const member of members) {
      const key = `${abi} ${member}`;
      if (isFresh(key)) stamps[key] = old[key];
      else {
        const { text, ...stamp } = prebuild(abi, FOLDER, member);
        write(join(FOLDER, memberFile(abi, member)), text);
        stamps[key] = { ...stamp, hash: hashes.get(member)! };
      }
    }
    const built = members.map((member) => ({ member, ...stamps[`${abi} ${member}`] }));
    write(join(FOLDER, indexFile(abi)), JSON.stringify(indexOf(built, compiler)));
  }
  write(STAMPS, JSON.stringify(stamps));
}

void generate();
