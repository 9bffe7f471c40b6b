import * as z from 'zod';
import { DEBUG_INFO_VERSION, type DebugFunction, type DebugInfo, type DebugScope } from '../object/debug-model';

const count = z.number().int().nonnegative();
const offset = z.number().int();
const flag = z.boolean().optional();
const decimal = z.string().regex(/^-?\d+$/);
const range = z.object({ start: count, end: count });
const scalarSize = count.min(1).max(10);

const member = z.object({
  name: z.string().optional(),
  type: count,
  offset: count,
  bitField: z.object({ width: count.max(64), shift: count.max(64), unitSize: scalarSize }).optional(),
});

const type = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('void') }),
  z.object({ kind: z.literal('integer'), name: z.string(), size: scalarSize, isSigned: z.boolean() }),
  z.object({ kind: z.literal('float'), name: z.string(), size: scalarSize }),
  z.object({
    kind: z.literal('enum'),
    tag: z.string().optional(),
    base: count,
    constants: z.array(z.tuple([z.string(), decimal])),
  }),
  z.object({ kind: z.literal('pointer'), target: count, size: scalarSize }),
  z.object({ kind: z.literal('array'), element: count, length: count.optional(), lengthId: count.optional() }),
  z.object({ kind: z.literal('function'), result: count, parameters: z.array(count).optional(), isVariadic: flag }),
  z.object({
    kind: z.enum(['struct', 'union']),
    tag: z.string().optional(),
    size: count,
    alignment: count,
    members: z.array(member).optional(),
  }),
  z.object({ kind: z.literal('typedef'), name: z.string(), type: count }),
  z.object({ kind: z.enum(['const', 'volatile']), type: count }),
]);

const location = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('static'), address: count }),
  z.object({ kind: z.literal('frame'), offset }),
  z.object({ kind: z.literal('registers'), registers: z.array(z.string()) }),
  z.object({ kind: z.literal('constant'), bits: decimal }),
]);

const variables = z.array(
  z.object({
    name: z.string(),
    type: count,
    line: count,
    isParameter: flag,
    isExternal: flag,
    isIndirect: flag,
    lengthId: count.optional(),
    location: location.optional(),
    ranges: z.array(range.extend({ location })).optional(),
  }),
);

const scopes: z.ZodType<DebugScope[]> = z.array(
  z.object({
    ranges: z.array(range),
    variables,
    scopes: z.lazy(() => scopes),
    inlined: z.object({ name: z.string(), file: z.string(), line: count, column: count.optional() }).optional(),
  }),
);

const compiledFunction = range.extend({
  name: z.string(),
  type: count,
  file: z.string(),
  line: count,
  isExternal: flag,
  isInterrupt: flag,
  storedAt: count.optional(),
  bodyStart: count,
  frame: z.array(
    z.object({ start: count, register: z.string().optional(), offset, saved: z.record(z.string(), offset).optional() }),
  ),
  result: z.object({ registers: z.array(z.string()), isIndirect: flag }).optional(),
  variables,
  scopes,
});

/** For debug information that has been stored in a file. */
export const debugInfoSchema: z.ZodType<DebugInfo> = z.object({
  version: z.literal(DEBUG_INFO_VERSION),
  libraryFiles: z.array(z.string()).optional(),
  units: z.array(
    z.object({
      file: z.string(),
      abi: z.enum(['ilp32', 'cc900']),
      encoding: z.enum(['utf-8', 'utf-16le', 'utf-16be', 'shift_jis', 'euc-jp', 'latin1']),
      unsignedChar: flag,
      isLibrary: flag,
      types: z.array(type),
      variables,
      functions: z.array(compiledFunction),
      macros: z.array(z.string()),
    }),
  ),
});

/** With the sources where `moved` says that they are. */
export function withFiles(debug: DebugInfo, moved: (file: string) => string): DebugInfo {
  const inScope = (scope: DebugScope): DebugScope => ({
    ...scope,
    scopes: scope.scopes.map(inScope),
    inlined: scope.inlined && { ...scope.inlined, file: moved(scope.inlined.file) },
  });
  const inFunction = (each: DebugFunction) => ({ ...each, file: moved(each.file), scopes: each.scopes.map(inScope) });
  return {
    ...debug,
    libraryFiles: debug.libraryFiles?.map(moved),
    units: debug.units.map((unit) => ({ ...unit, file: moved(unit.file), functions: unit.functions.map(inFunction) })),
  };
}
