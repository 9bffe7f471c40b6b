import source from '../../../firmware/boot-rom/boot-rom-source.generated.json';
import rom from '../../../firmware/boot-rom/boot-rom.generated.json';
import { pathOfUrl } from '../../../host/files/urls';
import type { Program } from '../../../toolchain/object/program';

/** The program, with the boot ROM's labels and lines beside its own. For the indexes: it is not to be loaded. */
export function withBootRom(program: Program): Program {
  // The build puts a copy beside the command.
  const file = pathOfUrl(new URL('../../../firmware/boot-rom/boot-rom.asm', import.meta.url));
  const taken = new Set(program.symbols.map(({ name }) => name.toLowerCase()));
  const segments = rom.segments.map(({ address, bytes }) => ({ address, bytes: Uint8Array.from(bytes) }));
  const labels = source.labels.filter(({ name }) => !taken.has(name));
  return {
    ...program,
    segments: [...program.segments, ...segments].sort((a, b) => a.address - b.address),
    symbols: [...program.symbols, ...labels.map((label) => ({ ...label, kind: 'code' as const }))],
    lines: [...program.lines, ...source.lines.map((line) => ({ ...line, file, kind: 'code' as const }))],
  };
}
