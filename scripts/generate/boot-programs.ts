// Assembles the emulator's boot ROM, the flasher's second-stage loader and the probe with our own assembler.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatDiagnostic } from '../../base/diagnostics';
import { sfrOperandOf } from '../../chip/corrections/relocate';
import { decode } from '../../chip/isa/decode';
import { sfrNamed } from '../../chip/sfr/table';
import { nodeFiles } from '../../host/files/node-files';
import { build } from '../../toolchain/build/build';

function assemble(source: string) {
  const { program, diagnostics } = build({ sources: [resolve(source)] }, nodeFiles);
  if (diagnostics.length > 0) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  const { symbols, lines } = program;
  const hiding = symbols.find(({ name, definedAt }) => definedAt && sfrNamed(name));
  if (hiding) throw new Error(`${source}: ${hiding.name} hides the SFR of that name`);
  const segments = program.segments.map(({ address, bytes }) => ({ address, bytes: [...bytes] }));
  const addressOf = (name: string) => symbols.find((symbol) => symbol.name === name)!.value;
  const [{ address: start, bytes }] = segments;
  // As offsets in the first segment, which holds all the code.
  const sfrUses = lines.flatMap(({ kind, address }) => {
    const decoded = kind === 'code' ? decode((at) => bytes[at - start], address) : undefined;
    return decoded?.mnemonic && sfrOperandOf(decoded) ? address - start : [];
  });
  return { segments, symbols, lines, addressOf, sfrUses };
}

const ROM = 'firmware/boot-rom/boot-rom';
const rom = assemble(`${ROM}.asm`);
writeFileSync(
  `${ROM}.generated.json`,
  JSON.stringify({
    segments: rom.segments,
    sfrUses: rom.sfrUses,
    unexpectedInterrupt: rom.addressOf('rom_unexpected_interrupt'),
  }),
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
  JSON.stringify({
    bytes,
    sfrUses: loader.sfrUses,
    romBaudOffset: loader.addressOf('rom_baud') - address,
    dialect: loader.addressOf('dialect'),
  }),
);

const PROBE = 'firmware/probe/probe';
const probe = assemble(`${PROBE}.asm`);
const labels = probe.symbols.filter(({ name, kind, local }) => kind !== 'constant' && !local && !name.includes('.'));
writeFileSync(
  `${PROBE}.generated.json`,
  JSON.stringify({
    bytes: probe.segments[0].bytes,
    sfrUses: probe.sfrUses,
    labels: Object.fromEntries(labels.map(({ name, value }) => [name, value])),
  }),
);
