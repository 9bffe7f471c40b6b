import * as z from 'zod';
import type { Chip } from '../../core/chip';
import { RejectedInput } from '../../core/io';

type Handler = (on: boolean) => void;

/**
 * A kind of input that several parts share, each answering to names of its own: `{kind, [nameKey], [flagKey]}`.
 * Returns the function by which a part claims a name.
 */
export function namedInputs(kind: string, nameKey: string, flagKey: string) {
  const handlersByChip = new WeakMap<Chip, Map<string, Handler>>();

  const accept = (chip: Chip) => {
    const handlers = new Map<string, Handler>();
    const schema = () => {
      const names = [...handlers.keys()];
      const name = z.enum(names, {
        error: ({ input }) => `this board has no ${kind} ${JSON.stringify(input)}, only: ${names.join(', ')}`,
      });
      return z.strictObject({ [nameKey]: name, [flagKey]: z.boolean() });
    };
    chip.inputs.accept(kind, schema, (input) => handlers.get(String(input[nameKey]))?.(input[flagKey] === true));
    handlersByChip.set(chip, handlers);
    return handlers;
  };

  return (chip: Chip, name: string, handler: Handler): void => {
    const handlers = handlersByChip.get(chip) ?? accept(chip);
    if (handlers.has(name)) throw new RejectedInput(`the board has more than one ${kind} "${name}"`);
    handlers.set(name, handler);
  };
}
