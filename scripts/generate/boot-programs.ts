// Assembles the emulator's boot ROM and the flasher's second-stage loader with our own assembler.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatDiagnostic } from '../../base/diagnostics';
import { nodeFiles } from '../../host/files/node-files';
import { build } from '../../toolchain/build/build';

function assemble(source: string) {
  const { program, diagnostics } = build({ sources: [resolve(source)] }, nodeFiles);
  if (diagnostics.length > 0) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  const { symbols, lines } = program;
  const segments = program.segments.map(({ address, bytes }) => ({ address, bytes: [...bytes] }));
  const addressOf = (name: string) => symbols.find((symbol) => symbol.name === name)!.value;
  return { segments, symbols, lines, addressOf };
}

const ROM = 'firmware/boot-rom/boot-rom';
const rom = assemble(`${ROM}.asm`);
writeFileSync(
  `${ROM}.generated.json`,
  JSON.stringify({ segments: rom.segments, unexpectedInterrupt: rom.addressOf('rom_unexpected_interrupt') }),
);
writeFileSync(
  `${ROM}-source.generated.json`,
  JSON.stringify({
    labels: rom.symbols.filter(({ kind }) => kind === 'code').map(({ name, value, local }) => ({ name, value, local })),
    lines: rom.lines
      .filter(({ kind }) => kind === 'code')
      .map(({ address, length, line, expandedFrom }) => ({ address, length, line: expandedFrom?.[0]?.line ?? line })),
  }),
);

const LOADER = 'firmware/loader/loader';
const loader = assemble(`${LOADER}.asm`);
const [{ address, bytes }] = loader.segments;
writeFileSync(
  `${LOADER}.generated.json`,
  JSON.stringify({ bytes, romBaudOffset: loader.addressOf('rom_baud') - address }),
);
