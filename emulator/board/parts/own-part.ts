import * as z from 'zod';
import { definePart } from '../common/part';
import { PartModel } from '../model/part-model';

const FILE_TYPE = /\.[cm]?[jJ][sS]$/;
/** Stands for every file in the list of types, where a message shows it as an example. */
const ANY_FILE = './my-part.mjs';

/** A part as `tlcs900.json` has it. */
export interface WrittenPart {
  readonly type: string;
  readonly [setting: string]: unknown;
}

export function isOwnPart(part: unknown): part is WrittenPart {
  const type = (part as { type?: unknown } | null | undefined)?.type;
  return typeof type === 'string' && FILE_TYPE.test(type);
}

const schema = z.looseObject({
  type: z
    .literal(ANY_FILE)
    .describe('A part of your own: a JavaScript file, relative to this one. The other keys are its settings.')
    .meta({ const: undefined, pattern: FILE_TYPE.source, examples: [ANY_FILE] }),
});

/** A union tells its members by a fixed `type`, so a part of the user's goes through it in a wrapper. */
export const wrapped = (part: unknown) => (isOwnPart(part) ? { type: ANY_FILE, written: part } : part);
export const unwrapped = (part: Record<string, unknown>) =>
  (part.type === ANY_FILE ? part.written : part) as WrittenPart;

export const ownPart = definePart({
  schema,
  attach(settings, context) {
    const code = context.loadPart(context.name, settings.type);
    // A part may change its settings, and the next machine must not see that.
    return new PartModel(context, { code }, (board) => code.run(board, structuredClone(settings)));
  },
});
