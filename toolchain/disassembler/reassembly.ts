import type { FileSystem, PathRules } from '../../base/files';
import type { Instruction } from '../../chip/isa/instruction';
import { build } from '../build/build';
import { byteAt } from '../object/segments';
import { formatInstruction, formatNumber } from './format';

export const PREAMBLE = ['\tcpu\t93C141', '\tmaxmode\ton'];

const TRIAL_ORIGIN = 0x100000;

/** Relative targets are written from `$`, so that the line gives the same bytes anywhere. */
function movableText(instruction: Instruction): string {
  const isRelative = instruction.mnemonic === 'ldar' || instruction.form.slots.some((slot) => slot.startsWith('rel'));
  return formatInstruction(instruction, (target) =>
    isRelative ? `$${target < instruction.address ? '' : '+'}${target - instruction.address}` : undefined,
  );
}

/**
 * Knows the instructions whose text gives their own bytes back. Many have a second encoding that no source can ask
 * for; trying them on the assembler saves keeping a copy of its choices here.
 */
export class Reassembly {
  /** What each text assembles to, as one character a byte. */
  private readonly results = new Map<string, string>();

  constructor(private readonly path: PathRules) {}

  /** Tries a batch at once, which is much quicker. */
  check(instructions: readonly Instruction[]): void {
    const { path, results } = this;
    const texts = [...new Set(instructions.map(movableText))].filter((text) => !results.has(text));
    if (texts.length === 0) return;
    const head = [...PREAMBLE, `\torg\t${formatNumber(TRIAL_ORIGIN)}`];
    const source = new TextEncoder().encode([...head, ...texts.map((text) => `\t${text}`)].join('\n'));
    const files: FileSystem = { path, readFile: () => source, listFolder: () => [] };
    const { program, diagnostics } = build({ sources: [path.resolve('trial.asm')], dialect: 'as' }, files);
    const refused = new Set(diagnostics.filter(({ severity }) => severity === 'error').map(({ line }) => line));
    for (const text of texts) results.set(text, '');
    for (const { line, address, length } of program.lines) {
      const bytes = Array.from({ length }, (_, offset) => byteAt(program, address + offset) ?? 0);
      if (!refused.has(line)) results.set(texts[line - 1 - head.length], String.fromCharCode(...bytes));
    }
  }

  /** For an instruction that has been checked. */
  gives(instruction: Instruction, bytes: Uint8Array): boolean {
    return this.results.get(movableText(instruction)) === String.fromCharCode(...bytes);
  }
}
