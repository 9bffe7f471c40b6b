import { hex0x, hexH } from '../../base/hex';
import { withBasis } from '../../chip/basis';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { readEffectOf } from '../../chip/sfr/read-effects';
import { accessMask, type Access, type Sfr } from '../../chip/sfr/table';
import type { InterruptSource } from '../../chip/vectors';
import {
  describeCode,
  describeField,
  describeSfr,
  identifier,
  INTRODUCTION,
  namedFields,
  sfrsByBlock,
} from './describe';

const ACCESS: Record<Access, string> = { R: 'read-only', W: 'write-only', RW: 'read-write' };
const READ_ACTIONS = { own: 'modify', other: 'modifyExternal' };
const WIDEST_REGISTER = 4;

/** The sources that are not listed here are the pins of the interrupt controller itself. */
const BLOCKS_OF_SOURCES: Record<string, RegExp> = {
  WDT: /^INTWD/,
  MLD: /^INTALM/,
  TMRA: /^INTTA/,
  TMRB: /^INTTB/,
  CLOCK: /^INTP0/,
  RTC: /^INTRTC/,
  LCDC: /^INTLCD/,
  SIO: /^INT[RT]X/,
  I2S: /^INTI2S/,
  ADC: /^INTAD/,
  SBI: /^INTSBI/,
  SPIC: /^INTSPI/,
  NDFC: /^INT(RSC|RDY)/,
  USB: /^INTUSB/,
  DMAC: /^INTTC/,
};
const INTERRUPTS_NOTE =
  "An interrupt's value is its vector divided by 4. A value that is not in the data book has its mark in the name too.";

const escape = (text: string) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Elements that hold only text, in the order that the SVD schema fixes. */
function leaves(values: Record<string, string | number | undefined>): string[] {
  return Object.entries(values).flatMap(([tag, value]) =>
    value === undefined ? [] : `<${tag}>${escape(String(value))}</${tag}>`,
  );
}

/** The schema allows no empty lists. */
function element(tag: string, children: string[], attributes = ''): string[] {
  return children.length === 0 ? [] : [`<${tag}${attributes}>`, ...children.map((line) => `  ${line}`), `</${tag}>`];
}

function fieldsOf(sfr: Sfr): string[] {
  return namedFields(sfr).flatMap((field) => {
    const { id, shift, width, access, codes } = field;
    const values = codes.flatMap((code) =>
      element(
        'enumeratedValue',
        leaves({ name: `CODE_${code.value}`, description: describeCode(code), value: code.value }),
      ),
    );
    return element('field', [
      ...leaves({
        name: id,
        description: describeField(field),
        bitOffset: shift,
        bitWidth: width,
        access: ACCESS[access],
      }),
      ...element('enumeratedValues', values),
    ]);
  });
}

function registerOf(sfr: Sfr, base: number, neighbours: readonly Sfr[]): string[] {
  const isArray = sfr.size > WIDEST_REGISTER;
  const bits = isArray ? 8 : 8 * sfr.size;
  const twin = neighbours.find(({ address }) => address === sfr.address)!;
  const [readable, writable] = [accessMask(sfr, 'R', 'RW'), accessMask(sfr, 'W', 'RW')];
  const read = readEffectOf(sfr);
  return element('register', [
    ...leaves({
      ...(isArray && { dim: sfr.size, dimIncrement: 1 }),
      name: identifier(sfr.name) + (isArray ? '[%s]' : ''),
      description: describeSfr(sfr) + (read ? `; ${withBasis(`a read ${read.effect}`, read.basis)}` : ''),
      alternateRegister: twin === sfr ? undefined : identifier(twin.name),
      addressOffset: hex0x(sfr.address - base),
      size: bits,
      access: ACCESS[readable && !writable ? 'R' : writable && !readable ? 'W' : 'RW'],
      resetValue: hex0x(sfr.reset ?? 0),
      resetMask: hex0x(sfr.reset === undefined ? 0 : 2 ** bits - 1),
      readAction: read && READ_ACTIONS[read.changes],
    }),
    ...element('fields', isArray ? [] : fieldsOf(sfr)),
  ]);
}

/** The registers of different blocks lie among each other, so each block lists the runs that are its own. */
function addressRuns(sorted: readonly Sfr[]): { start: number; end: number }[] {
  const runs: { start: number; end: number }[] = [];
  for (const { address, size } of sorted) {
    const last = runs.at(-1);
    if (last && address <= last.end) last.end = Math.max(last.end, address + size);
    else runs.push({ start: address, end: address + size });
  }
  return runs;
}

const blockOf = ({ name }: InterruptSource) =>
  Object.keys(BLOCKS_OF_SOURCES).find((block) => BLOCKS_OF_SOURCES[block].test(name)) ?? 'INTC';

/** Tools make vector tables from the names and drop the descriptions, so a slot that is a guess says so in its name. */
function interruptOf({ name, cause, vector, basis }: InterruptSource): string[] {
  const isKnown = basis === 'documented' || basis === 'measured';
  return element(
    'interrupt',
    leaves({
      name: isKnown ? name : `${name}_${basis.toUpperCase()}`,
      description: `${cause}; ${withBasis(`vector ${hexH(vector)}`, basis)}`,
      value: vector / 4,
    }),
  );
}

function peripheralOf(block: string, sfrs: Sfr[], sources: readonly InterruptSource[]): string[] {
  const sorted = sfrs.toSorted((a, b) => a.address - b.address);
  const base = sorted[0].address;
  return element('peripheral', [
    ...leaves({ name: identifier(block).toUpperCase(), baseAddress: hex0x(base, 4) }),
    ...addressRuns(sorted).flatMap(({ start, end }) =>
      element('addressBlock', leaves({ offset: hex0x(start - base), size: hex0x(end - start), usage: 'registers' })),
    ),
    ...sources.filter((source) => blockOf(source) === block).flatMap(interruptOf),
    ...element(
      'registers',
      sorted.flatMap((sfr) => registerOf(sfr, base, sfrs)),
    ),
  ]);
}

/** A CMSIS System View Description. */
export function exportSvd(chip = new CorrectedChip()): string {
  const device = element(
    'device',
    [
      ...leaves({
        vendor: 'Toshiba',
        name: 'TMP92CZ26A',
        version: '1.0',
        description: `${INTRODUCTION.slice(0, 2).join(' ')} ${INTRODUCTION.slice(2).join('; ')}. ${INTERRUPTS_NOTE}`,
        addressUnitBits: 8,
        width: 32,
      }),
      ...element(
        'peripherals',
        sfrsByBlock(chip).flatMap(([block, sfrs]) => peripheralOf(block, sfrs, chip.sources)),
      ),
    ],
    ' schemaVersion="1.3" xmlns:xs="http://www.w3.org/2001/XMLSchema-instance" xs:noNamespaceSchemaLocation="CMSIS-SVD.xsd"',
  );
  return `<?xml version="1.0" encoding="utf-8"?>\n${device.join('\n')}\n`;
}
