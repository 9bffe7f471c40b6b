import * as z from 'zod';
import { SELECT_LINES, type SelectLine } from '../../peripherals/memory/select-lines';

export const KB = 1024;

/** Address lines decide a memory's size, so it is a power of two. */
export function kilobytesSchema(least: number, most: number) {
  return z
    .number()
    .int()
    .min(least)
    .max(most)
    .refine((size) => (size & (size - 1)) === 0, 'expected a power of two');
}

export const selectLineSchema = z.enum(SELECT_LINES).exclude(['SDCS']);

export function selectSchema(usual: Exclude<SelectLine, 'SDCS'>) {
  return selectLineSchema
    .default(usual)
    .describe('The chip-select line that it is wired to. CS2 and CSZA share a pin, and so do CS3 and CSXA.');
}
