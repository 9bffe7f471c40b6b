import * as z from 'zod';
import { RejectedInput } from '../core/io';
import { NameInUse } from '../state/registry';
import type { PartContext, PartKind, PartLoader, StorageImage, StorageOpener } from './common/part';
import { PartReports } from './common/part-reports';
import { Wiring } from './common/wiring';
import { PartModel } from './model/part-model';
import { DEFAULT_PARTS, DEFAULT_PLACES, PART_KINDS } from './parts';
import { isOwnPart, ownPart, unwrapped, wrapped } from './parts/own-part';
import { registers } from './parts/registers';

const schemas = [...PART_KINDS, ownPart].map(({ schema }) => schema) as [z.ZodObject];
const partSchema = z.preprocess(wrapped, z.discriminatedUnion('type', schemas)).transform(unwrapped);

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
  /** Where a default part is that gives way to another. */
  readonly yieldedPlace?: string;
}

export type BoardContext = Pick<PartContext, 'chip' | 'peripherals' | 'openStorage' | 'loadPart'>;

/** Only their `attach` knows where these go. */
const choosesItsPlace = ({ kind }: PlannedPart) => kind === ownPart || kind === registers;

/** The parts around the chip. */
export class Board {
  readonly crystalHz: number;
  readonly wiring = new Wiring();
  /** The files of the parts that are JavaScript. */
  readonly files: string[] = [];
  /** Set by `attach`. */
  reports!: PartReports;
  private readonly plan: readonly PlannedPart[];
  private readonly parts = new Map<string, object>();
  private readonly images: StorageImage[] = [];

  constructor(description: BoardDescription) {
    const { crystalHz, parts } = boardSchema.parse(description);
    this.crystalHz = crystalHz;
    this.plan = Object.entries({ ...DEFAULT_PARTS, ...parts }).flatMap(([name, written]): PlannedPart[] => {
      const kind = PART_KINDS.find(({ schema }) => (schema.shape.type as z.ZodLiteral).value === written?.type);
      if (!kind) return isOwnPart(written) ? [{ name, kind: ownPart, config: written }] : [];
      const yieldedPlace = name in parts ? undefined : DEFAULT_PLACES.get(name);
      return [{ name, kind, config: kind.schema.parse(written), yieldedPlace }];
    });
  }

  get memoryBytes(): number {
    return this.plan.reduce((total, { kind, config }) => total + (kind.memoryBytes?.(config) ?? 0), 0);
  }

  /** The parts that are written against the public interface, by name. They are what the Board panel shows. */
  get models(): Map<string, PartModel> {
    return this.all(PartModel);
  }

  attach(given: BoardContext): void {
    const { plan, wiring } = this;
    const reports = (this.reports = new PartReports(given.chip.registry));
    const openStorage: StorageOpener = (path, options) => {
      const image = given.openStorage(path, options);
      if (options.writable) this.images.push(image);
      return image;
    };
    const loadPart: PartLoader = (name, path) => {
      const code = given.loadPart(name, path);
      this.files.push(code.file);
      return code;
    };
    const context = { ...given, openStorage, loadPart, reports, wiring };
    const choosers = plan.filter(choosesItsPlace);
    const attached = new Map(choosers.map((part) => [part, this.attachPart(part, context)]));
    const taken = new Set(wiring.places.keys());
    const others = plan.filter((part) => !choosesItsPlace(part) && !taken.has(part.yieldedPlace ?? ''));
    for (const part of others) attached.set(part, this.attachPart(part, context));
    for (const part of plan) {
      if (attached.has(part) && !this.isReplaced(part)) this.parts.set(part.name, attached.get(part)!);
    }
    // The user's parts go last, so that they see no edges from the rest of the board being wired.
    for (const part of [...others, ...choosers]) {
      const model = attached.get(part);
      if (model instanceof PartModel) model.start();
    }
  }

  /** Tries again the writes to image files that have failed. Throws `InputError` if one still does. */
  flushImages(): void {
    for (const image of this.images) image.flush?.();
  }

  /** The parts of one class, by name. */
  all<T extends object>(type: abstract new (...args: never[]) => T): Map<string, T> {
    return new Map([...this.parts].filter((entry): entry is [string, T] => entry[1] instanceof type));
  }

  first<T extends object>(type: abstract new (...args: never[]) => T): T | undefined {
    return [...this.all(type).values()].at(0);
  }

  private isReplaced(part: PlannedPart): boolean {
    return part.kind.single === true && this.plan.findLast(({ kind }) => kind === part.kind) !== part;
  }

  private attachPart(part: PlannedPart, context: Omit<PartContext, 'name' | 'isReplaced'>): object {
    const { name, kind, config } = part;
    try {
      return kind.attach(config, { ...context, name, isReplaced: this.isReplaced(part) });
    } catch (error) {
      if (!(error instanceof NameInUse)) throw error;
      throw new RejectedInput(`a part cannot be named "${name}": the emulator uses that name itself`);
    }
  }
}
