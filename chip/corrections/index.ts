import * as z from 'zod';
import { hexH } from '../../base/hex';
import { fieldNamed, sfrNamed, type SfrCode, type SfrField } from '../sfr/table';
import { INTERRUPT_SOURCES, type InterruptSource } from '../vectors';

const FIRST_SOURCE_VECTOR = 0x20;
const LAST_SOURCE_VECTOR = 0xec;

/** A number, or its hexadecimal spelling: JSON has none. */
export const wholeNumberSchema = z.union([
  z.number().int().nonnegative(),
  z
    .string()
    .regex(/^(0x[0-9a-f]+|[0-9][0-9a-f]*h)$/i, 'expected a number, or hexadecimal such as "5Ch" or "0x5C"')
    .transform((text) => parseInt(text, 16)),
]);

function fieldAt(path: string): SfrField | undefined {
  const [register, field = ''] = path.split('.');
  const sfr = sfrNamed(register);
  return sfr && fieldNamed(sfr, field);
}

function codeMeaning({ codes }: SfrField, text: string): SfrCode | undefined {
  return codes.find(({ meaning }) => meaning === text) ?? codes.find(({ formerly }) => formerly?.includes(text));
}

function vectorProblems(vectors: Record<string, number>): [name: string, message: string][] {
  const corrected = correctedSources({ vectors });
  return Object.entries(vectors).flatMap(([name, vector]): [string, string][] => {
    if (!corrected.some((source) => source.name === name)) return [[name, `there is no interrupt source ${name}`]];
    if (vector % 4 !== 0 || vector < FIRST_SOURCE_VECTOR || vector > LAST_SOURCE_VECTOR) {
      return [[name, `a vector is a multiple of 4 from ${hexH(FIRST_SOURCE_VECTOR)} to ${hexH(LAST_SOURCE_VECTOR)}`]];
    }
    const other = corrected.find((source) => source.vector === vector && source.name !== name);
    return other ? [[name, `${other.name} has vector ${hexH(vector)} too: move it as well`]] : [];
  });
}

function codeProblem(path: string, codes: Record<string, string>): string | undefined {
  const field = fieldAt(path);
  if (!field) return `there is no field ${path}; write REGISTER.FIELD`;
  const meanings = [...new Set(field.codes.map(({ meaning }) => meaning))];
  for (const [code, meaning] of Object.entries(codes)) {
    if (!/^\d+$/.test(code) || Number(code) >= 2 ** field.width) return `${path} has no code ${code}`;
    if (!codeMeaning(field, meaning)) return `${path} cannot mean "${meaning}"; it has: "${meanings.join('", "')}"`;
  }
  return undefined;
}

/** What someone who owns the full data book can put right in the project file. */
export const correctionsSchema = z
  .strictObject({
    vectors: z
      .record(z.string(), wholeNumberSchema)
      .optional()
      .describe('The offset from FFFF00H of an interrupt source\'s vector, as in "INTTA1": "5Ch".'),
    codes: z
      .record(z.string(), z.record(z.string(), z.string()))
      .optional()
      .describe('For "REGISTER.FIELD", decimal codes and what they mean, in the words that the hover uses.'),
  })
  .superRefine(({ vectors = {}, codes = {} }, context) => {
    for (const [name, message] of vectorProblems(vectors)) {
      context.addIssue({ code: 'custom', path: ['vectors', name], message });
    }
    for (const [path, meanings] of Object.entries(codes)) {
      const message = codeProblem(path, meanings);
      if (message) context.addIssue({ code: 'custom', path: ['codes', path], message });
    }
  });

export interface Corrections {
  readonly vectors?: Record<string, number>;
  readonly codes?: Record<string, Record<string, string>>;
}

/** In vector order, which breaks ties between requests of one level. */
export function correctedSources({ vectors = {} }: Corrections): InterruptSource[] {
  return INTERRUPT_SOURCES.map((source) => ({ ...source, vector: vectors[source.name] ?? source.vector })).sort(
    (a, b) => a.vector - b.vector,
  );
}

/** For each corrected code of a field, the code that has its meaning in our table. */
export function codeCorrections(field: SfrField, { codes = {} }: Corrections): Map<number, number> {
  const meanings = Object.entries(codes).find(([path]) => fieldAt(path) === field)?.[1] ?? {};
  return new Map(
    Object.entries(meanings).flatMap(([code, meaning]) => {
      const original = codeMeaning(field, meaning);
      return original ? [[Number(code), original.value] as const] : [];
    }),
  );
}
