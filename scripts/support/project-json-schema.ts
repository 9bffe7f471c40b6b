import * as z from 'zod';
import { rulesSchema } from '../../adapter/simulation/rules';
import { correctionsSchema } from '../../chip/corrections';
import { TIME_NAMES } from '../../chip/corrections/timing';
import { SFRS } from '../../chip/sfr/table';
import { INTERRUPT_SOURCES } from '../../chip/vectors';
import { boardSchema } from '../../emulator/board/board';
import { PROJECT_FILE_NAME, projectSchema } from '../../toolchain/build/project-schema';

const CODED_FIELDS = SFRS.flatMap(({ name, fields }) =>
  fields.filter(({ codes }) => codes.length > 0).map((field) => `${name}.${field.name}`),
);

/** Keys that the editor should offer. The product checks them in code, for the sake of its messages. */
const SUGGESTED_KEYS = new Map<unknown, string[]>([
  [correctionsSchema.shape.vectors.unwrap(), INTERRUPT_SOURCES.map(({ name }) => name)],
  [correctionsSchema.shape.codes.unwrap(), CODED_FIELDS],
  [correctionsSchema.shape.states.unwrap(), [...TIME_NAMES]],
  [correctionsSchema.shape.addresses.unwrap(), SFRS.map(({ name }) => name)],
]);

type Schema = z.core.JSONSchema.JSONSchema;

/** An editor completes from the one alternative that fits best so far, so the types are also listed above them all. */
function listTypes(union: Schema): void {
  const types = (union.oneOf ?? []).map(({ properties }) => properties!.type as Schema);
  const named = types.filter((type) => type.const !== undefined);
  if (named.length === 0) return;
  const list = { enum: named.map((type) => type.const!), enumDescriptions: named.map((type) => type.description) };
  union.properties = {
    type: { type: 'string', description: 'What kind of part this is.', anyOf: [list, { type: 'string' }] },
  };
  for (const type of types) type.doNotSuggest = true;
}

/** The schemas that check a project file, as one JSON schema for editors. */
export function projectJsonSchema() {
  const section = (key: keyof typeof projectSchema.shape, schema: z.ZodType) =>
    schema.describe(schema.description ?? projectSchema.shape[key].unwrap().description ?? '').optional();
  const whole = projectSchema.extend({
    board: section('board', boardSchema),
    corrections: section('corrections', correctionsSchema),
    rules: section('rules', rulesSchema),
  });
  const schema = z.toJSONSchema(whole, {
    io: 'input',
    target: 'draft-7',
    override({ zodSchema, jsonSchema }) {
      const keys = SUGGESTED_KEYS.get(zodSchema);
      if (keys) jsonSchema.propertyNames = { anyOf: [{ enum: keys }, { type: 'string' }] };
    },
  });
  const parts = (schema.properties!.board as Schema).properties!.parts as Schema;
  (parts.additionalProperties as Schema).anyOf!.forEach(listTypes);
  // Without the last key, VS Code warns of the trailing commas that the product accepts.
  return { ...schema, title: PROJECT_FILE_NAME, allowTrailingCommas: true };
}
