import * as z from 'zod';
import { addTo } from '../../../base/collections';
import { debugInfoSchema, withFiles } from '../../../toolchain/debug-info/model-schema';
import type { LineRecord, Program, ProgramSymbol, SourceLine } from '../../../toolchain/object/program';

const count = z.number().int().nonnegative();
const sourceLine = z.object({ file: z.string(), line: count });

/** A field of `Program` that is missing here is lost when a state is opened. */
export const programSchema = z.object({
  segments: z.array(z.object({ address: count, bytes: z.instanceof(Uint8Array) })),
  entry: count.optional(),
  symbols: z.array(
    z.object({
      name: z.string(),
      value: z.number(),
      kind: z.enum(['code', 'data', 'constant']),
      local: z.boolean().optional(),
      assemblyName: z.string().optional(),
      size: count.optional(),
      elementSize: count.optional(),
      count: count.optional(),
      definedAt: sourceLine.optional(),
      storedAt: count.optional(),
    }),
  ),
  lines: z.array(
    sourceLine.extend({
      address: count,
      length: count,
      column: count.optional(),
      isStatement: z.boolean().optional(),
      isLoopTest: z.boolean().optional(),
      kind: z.enum(['code', 'data', 'reserved', 'unknown']),
      storedAt: count.optional(),
      expandedFrom: z.array(sourceLine).optional(),
    }),
  ),
  annotations: z
    .array(
      sourceLine.extend({
        column: count,
        text: z.string().startsWith('@'),
        address: count,
        storedAt: count.optional(),
        recordsBefore: count,
        followsLabel: z.boolean(),
        labelsAfter: z.array(z.string()),
        expandedFrom: z.array(sourceLine).optional(),
      }),
    )
    .default([]),
  debug: debugInfoSchema.optional(),
});

/** The first release saved where copied lines are stored, but not where their labels are. */
function withStoredLabels({ symbols, lines }: Pick<Program, 'symbols' | 'lines'>): readonly ProgramSymbol[] {
  if (symbols.some(({ storedAt }) => storedAt !== undefined) || lines.every(({ storedAt }) => storedAt === undefined)) {
    return symbols;
  }
  const byAddress = new Map<number, LineRecord[]>();
  for (const record of lines) addTo(byAddress, record.address, record);
  return symbols.map((symbol) => {
    const { kind, value, definedAt } = symbol;
    const follows = ({ file, line }: SourceLine) => file === definedAt?.file && line >= definedAt.line;
    const records = kind === 'code' ? byAddress.get(value) : undefined;
    const storedAt = records?.find((record) => follows(record.expandedFrom?.at(-1) ?? record))?.storedAt;
    return storedAt === undefined ? symbol : { ...symbol, storedAt };
  });
}

/** The program with its sources where they are on this computer. */
export function withPaths(program: z.output<typeof programSchema>, paths: ReadonlyMap<string, string>): Program {
  const moved = <T extends SourceLine>(place: T): T => ({ ...place, file: paths.get(place.file) ?? place.file });
  return {
    ...program,
    symbols: withStoredLabels(program).map((symbol) => ({
      ...symbol,
      definedAt: symbol.definedAt && moved(symbol.definedAt),
    })),
    lines: program.lines.map((record) => ({ ...moved(record), expandedFrom: record.expandedFrom?.map(moved) })),
    annotations: program.annotations.map((at) => ({ ...moved(at), expandedFrom: at.expandedFrom?.map(moved) })),
    debug: program.debug && withFiles(program.debug, (file) => paths.get(file) ?? file),
  };
}
