import * as z from 'zod';
import { RejectedInput } from '../core/io';
import { NameInUse } from '../state/registry';
import type { PartContext, PartKind } from './common/part';
import { DEFAULT_PARTS, PART_KINDS } from './parts';

const partSchema = z.discriminatedUnion('type', PART_KINDS.map(({ schema }) => schema) as [z.ZodObject]);

export const boardSchema = z.strictObject({
  crystalHz: z
    .number()
    .int()
    .min(1_000_000)
    .max(20_000_000)
    .default(10_000_000)
    .describe('The crystal on X1. The data book allows 6 to 10 MHz.'),
  parts: z
    .record(z.string(), partSchema.nullable())
    .default({})
    .describe("Parts by name. They join the default board's; one with the same name replaces it, and null removes it."),
});

/** As a user writes it. */
export type BoardDescription = z.input<typeof boardSchema>;

interface PlannedPart {
  readonly name: string;
  readonly kind: PartKind;
  readonly config: Record<string, unknown>;
}

/** The parts around the chip. */
export class Board {
  readonly crystalHz: number;
  private readonly plan: readonly PlannedPart[];
  private readonly parts = new Map<string, object>();

  constructor(description: BoardDescription) {
    const { crystalHz, parts } = boardSchema.parse(description);
    this.crystalHz = crystalHz;
    this.plan = Object.entries({ ...DEFAULT_PARTS, ...parts }).flatMap(([name, written]) => {
      const kind = PART_KINDS.find(({ schema }) => (schema.shape.type as z.ZodLiteral).value === written?.type);
      return kind ? [{ name, kind, config: kind.schema.parse(written) }] : [];
    });
  }

  get memoryBytes(): number {
    return this.plan.reduce((total, { kind, config }) => total + (kind.memoryBytes?.(config) ?? 0), 0);
  }

  attach(context: Omit<PartContext, 'name' | 'isReplaced'>): void {
    this.plan.forEach(({ name, kind, config }, index) => {
      const isReplaced = kind.single === true && this.plan.slice(index + 1).some((later) => later.kind === kind);
      try {
        const part = kind.attach(config, { ...context, name, isReplaced });
        if (!isReplaced) this.parts.set(name, part);
      } catch (error) {
        if (!(error instanceof NameInUse)) throw error;
        throw new RejectedInput(`a part cannot be named "${name}": the emulator uses that name itself`);
      }
    });
  }

  /** The parts of one class, by name. */
  all<T extends object>(type: abstract new (...args: never[]) => T): Map<string, T> {
    return new Map([...this.parts].filter((entry): entry is [string, T] => entry[1] instanceof type));
  }

  first<T extends object>(type: abstract new (...args: never[]) => T): T | undefined {
    return [...this.all(type).values()].at(0);
  }
}
