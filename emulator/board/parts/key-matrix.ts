import * as z from 'zod';
import { pinSchema } from '../../pins/pin-schema';
import { namedInputs } from '../common/named-inputs';
import { definePart } from '../common/part';
import { PartModel } from '../model/part-model';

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

export const keyMatrix = definePart({
  schema,
  attach: ({ rows, columns, keys }, context) =>
    new PartModel(context, { stateName: `keys ${context.name}` }, (board, model) => {
      const state = board.state({ down: [] as string[] });
      keys.forEach((labels, row) =>
        labels.forEach((label, column) => {
          if (label === null) return;
          const isDown = () => state.down.includes(label);
          const set = (down: boolean) => {
            state.down = [...state.down.filter((other) => other !== label), ...(down ? [label] : [])];
          };
          board.connect(rows[row], columns[column], isDown);
          board.button(label, { key: [row, column], get: isDown, set });
          acceptKey(context.chip, label, (down) => model.give(label, down));
        }),
      );
    }),
});
