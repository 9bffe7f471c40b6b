import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { namedInputs } from '../common/named-inputs';
import { definePart, type PartContext } from '../common/part';

const schema = z
  .strictObject({
    type: z.literal('key-matrix').describe('Keys that each join a row to a column. There are no diodes.'),
    rows: z.array(pinSchema).min(1).default(['PN0', 'PN1', 'PN2', 'PN3']).describe('The pins of the rows, top first.'),
    columns: z
      .array(pinSchema)
      .min(1)
      .default(['PA0', 'PA1', 'PA2', 'PA3'])
      .describe('The pins of the columns, left first.'),
    keys: z
      .array(z.array(z.string().min(1).nullable()))
      .default(['123A', '456B', '789C', '*0#D'].map((row) => [...row]))
      .describe('The labels, row by row; null leaves a place empty. Inputs name a key by its label.'),
  })
  .superRefine(({ rows, columns, keys }, context) => {
    const problem = (message: string) => context.addIssue({ code: 'custom', path: ['keys'], message });
    const labels = keys.flat().filter((label) => label !== null);
    const repeated = labels.find((label, index) => labels.indexOf(label) !== index);
    if (repeated) problem(`two keys are labelled "${repeated}"`);
    if (keys.length !== rows.length || keys.some(({ length }) => length !== columns.length)) {
      problem(`the pins ask for ${rows.length} rows of ${columns.length} labels`);
    }
  });

const acceptKey = namedInputs('key', 'key', 'down');

export class KeyMatrix {
  /** The labels, row by row. */
  readonly keys: readonly (readonly (string | null)[])[];
  /** Of the rows and the columns. */
  readonly pins: readonly string[];
  private readonly state: { down: string[] };

  constructor({ rows, columns, keys }: z.output<typeof schema>, { name, chip, peripherals: { ports } }: PartContext) {
    this.keys = keys;
    this.pins = [...rows, ...columns];
    this.state = chip.registry.keep(`keys ${name}`, { down: [] });
    keys.forEach((labels, row) =>
      labels.forEach((label, column) => {
        if (label === null) return;
        const relink = ports.pin(rows[row]).link(ports.pin(columns[column]), () => this.isDown(label));
        acceptKey(chip, label, (down) => {
          this.state.down = [...this.state.down.filter((other) => other !== label), ...(down ? [label] : [])];
          relink();
        });
      }),
    );
  }

  isDown(label: string): boolean {
    return this.state.down.includes(label);
  }
}

export const keyMatrix = definePart({ schema, attach: (config, context) => new KeyMatrix(config, context) });
