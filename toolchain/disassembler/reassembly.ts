import type { FileSystem, PathRules } from '../../base/files';
import type { Instruction } from '../../chip/isa/instruction';
import { build } from '../build/build';
import type { Image } from '../object/program';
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
 * The instructions whose text gives their own bytes back. Many have a second encoding that no source can ask for;
 * trying them on the assembler saves keeping a copy of its choices here.
 */
export function thatReassemble(instructions: readonly Instruction[], image: Image, path: PathRules): Set<Instruction> {
  const texts = instructions.map((instruction) => `\t${movableText(instruction)}`);
  const lines = [...PREAMBLE, `\torg\t${formatNumber(TRIAL_ORIGIN)}`, ...new Set(texts)];
  const source = new TextEncoder().encode(lines.join('\n'));
  const files: FileSystem = { path, readFile: () => source, listFolder: () => [] };
  const { program, diagnostics } = build({ sources: [path.resolve('trial.asm')], dialect: 'as' }, files);
  const refused = new Set(diagnostics.filter(({ severity }) => severity === 'error').map(({ line }) => line));
  const records = new Map(
    program.lines.filter(({ line }) => !refused.has(line)).map((record) => [lines[record.line - 1], record]),
  );
  return new Set(
    instructions.filter(({ address, length }, i) => {
      const record = records.get(texts[i]);
      if (record?.length !== length) return false;
      for (let offset = 0; offset < length; offset++) {
        if (byteAt(program, record.address + offset) !== byteAt(image, address + offset)) return false;
      }
      return true;
    }),
  );
}
