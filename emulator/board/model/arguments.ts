import * as z from 'zod';

/** A function from a part's code, whose result is checked where it is used. */
export type PartFunction = (...values: never[]) => unknown;

export const functionSchema = z.custom<PartFunction>((value) => typeof value === 'function', 'expected a function');
export const nameSchema = z.string('expected a name in quotes');

/** JavaScript has no compiler to catch a wrong argument, so it is refused at the call, with the method's name. */
export function checked<Schema extends z.ZodType>(method: string, schema: Schema, value: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const known = issue.code === 'unrecognized_keys' && schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  const hint = known.length > 0 ? `; it takes ${known.join(', ')}` : '';
  throw new Error(`${[method, ...issue.path.map(String)].join(': ')}: ${issue.message}${hint}`);
}

export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : 'an object';
}

export function finiteNumber(value: unknown, what: string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw new Error(`expected a number for ${what}, but got ${shown(value)}`);
}

/** Data that a part puts on a bus. Where it gives none, the lines stay high. */
export function busData(value: unknown): number {
  return value === undefined ? -1 : finiteNumber(value, "the handler's result") | 0;
}

/** A byte, or bytes. */
export function byteList(value: unknown, what: string): Uint8Array {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  return Uint8Array.from(isList ? (value as ArrayLike<unknown>) : [value], (byte) => finiteNumber(byte, what));
}
