import type * as z from 'zod';
import type { Chip } from '../../core/chip';

interface Receiver<Input> {
  /** Why this part cannot take an input that fits the schema. */
  refusal?(input: Input): string | undefined;
  take(input: Input): void;
}

/**
 * A kind of input that goes to the part given by its `name`, or without one to the first part that takes the kind.
 * Returns the function by which a part signs up.
 */
export function partInputs<Input extends { name?: string | undefined }>(kind: string, schema: z.ZodType<Input>) {
  const receiversByChip = new WeakMap<Chip, Map<string, Receiver<Input>>>();

  const accept = (chip: Chip) => {
    const receivers = new Map<string, Receiver<Input>>();
    const receiverOf = ({ name }: Input) => receivers.get(name ?? [...receivers.keys()][0]);
    const check = (input: Input, context: z.RefinementCtx) => {
      const receiver = receiverOf(input);
      const message = receiver
        ? receiver.refusal?.(input)
        : `no part "${input.name}" takes it, only: ${[...receivers.keys()].join(', ')}`;
      if (message) context.addIssue({ code: 'custom', message });
    };
    chip.inputs.accept(
      kind,
      () => schema.superRefine(check),
      (input) => receiverOf(input)?.take(input),
    );
    receiversByChip.set(chip, receivers);
    return receivers;
  };

  return (chip: Chip, name: string, receiver: Receiver<Input>): void => {
    (receiversByChip.get(chip) ?? accept(chip)).set(name, receiver);
  };
}
