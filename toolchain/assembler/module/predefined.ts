import { Float, type Value } from '../../expressions/values';
import { AssemblySymbol } from '../../object/symbol';
import type { Module } from './module';
import { STDDEF96 } from './stddef96';

/** AS's own symbols. The date and time are left out: a build gives the same bytes every time. */
const AS_SYMBOLS = new Map<string, (module: Module) => Value>([
  ['TRUE', () => 1],
  ['FALSE', () => 0],
  ['CONSTPI', () => new Float(Math.PI)],
  ['VERSION', () => 0x142f],
  ['CASESENSITIVE', () => 0],
  ['HAS64', () => 1],
  ['INMAXMODE', () => 1],
  ['INSUPMODE', () => 1],
  ['MOMSEGMENT', () => 'CODE'],
  ['MOMCPU', ({ settings }) => parseInt(settings.cpu.replace(/[^\dA-F]/g, '').slice(0, 8) || '0', 16)],
  ['MOMCPUNAME', ({ settings }) => settings.cpu],
  ['MOMLINE', ({ statement }) => statement.number],
  ['MOMFILE', ({ statement, build }) => build.sources.files.path.basename(statement.source.path)],
  ['MOMSECTION', ({ symbols }) => symbols.section.owner?.name.toUpperCase() ?? ''],
  ['MOMPASS', ({ build }) => build.readPassNumber()],
  ['LISTON', ({ settings }) => Number(settings.listing)],
  ['RELAXED', ({ settings }) => Number(settings.relaxed)],
]);

/** The symbols that `ifdef` sees without a definition. It does not see this chip's SFRs, which AS does not know. */
export function builtInValue(name: string, module: Module): Value | undefined {
  if (module.dialect !== 'as') return undefined;
  const key = name.toUpperCase();
  return AS_SYMBOLS.get(key)?.(module) ?? (module.hasStddef96 ? STDDEF96.get(key) : undefined);
}

/** What a name means where the program does not define it. */
export function predefinedSymbol(name: string, module: Module): AssemblySymbol | undefined {
  const value = builtInValue(name, module) ?? module.build.chip.sfrNamed(name)?.address;
  if (value === undefined) return undefined;
  const symbol = new AssemblySymbol(name.toUpperCase(), 'predefined');
  symbol.value = value;
  symbol.definedInPass = module.build.pass;
  return symbol;
}
