import * as z from 'zod';

const schema = z.object({
  inlayHints: z
    .object({ bytes: z.boolean().catch(true), states: z.boolean().catch(true) })
    .catch({ bytes: true, states: true }),
  warnings: z.object({ ignore: z.array(z.string()).catch([]) }).catch({ ignore: [] }),
});

export type ServerSettings = z.output<typeof schema>;

/** From the client's `{ tlcs900: ... }`. What is missing or wrong takes its default. */
export function settingsFrom(all: unknown): ServerSettings {
  const { data } = z.object({ tlcs900: schema }).safeParse(all);
  return data?.tlcs900 ?? schema.parse({});
}
