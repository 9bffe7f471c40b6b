import type { ProgramSymbol } from '../../object/program';

const BUILT_IN = new Set(
  `ARCHITECTURE BIGENDIAN CASESENSITIVE CONSTPI DATE FALSE FLOATMAX FULLPMMU HAS64 HASFPU HASPMMU INMAXMODE INSUPMODE
  LISTON MACEXP MOMCPU MOMCPUNAME NESTMAX PACKING PADDING RELAXED TIME TRUE VERSION`.split(/\s+/),
);

/** A symbol from a table that AS wrote; none for its own symbols, and for floats and strings. */
export function asSymbol(name: string, digits: string, isLabel: boolean, elementSize?: number): ProgramSymbol[] {
  if (!/^[\da-f]{1,16}$/i.test(digits) || (!isLabel && BUILT_IN.has(name.toUpperCase()))) return [];
  const value = Number(BigInt.asIntN(64, BigInt(`0x${digits}`)));
  if (!isLabel) return [{ name, value, kind: 'constant' }];
  const label: ProgramSymbol = elementSize ? { name, value, kind: 'data', elementSize } : { name, value, kind: 'code' };
  return [name.includes('.') || name.startsWith('__') ? { ...label, local: true } : label];
}
