import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { expect, test } from 'vitest';
import { launchSchema } from '../../adapter/dap/core/launch-arguments';
import { buildMachine, loadFirmware } from '../../adapter/simulation/launch/launch';
import { readTimedInputs } from '../../adapter/simulation/session/timed-inputs';
import { Machine } from '../../emulator/machine';
import manifest from '../../package.json';
import { commandLine } from '../../src/cli/command-line';
import { MAIN_FILE } from '../support/assemble';
import { allBlocks, PAGES, proseOf } from '../support/manual';
import { memoryFiles } from '../support/memory-files';

const unnamedIn = (page: string, names: string[]) => names.filter((name) => !proseOf(page).includes(`\`${name}\``));

function anchorsOf(page: string) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)$/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(PAGES)('the relative links of %s lead somewhere', (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, name, anchor]) => {
    const target = name ? path.join(path.dirname(page), name) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.each(PAGES)('the files and editor commands that %s names exist', (page) => {
  const text = proseOf(page).replace(/\s+/g, ' ');
  const paths = text.match(/(?<=`)(adapter|bench|chip|emulator|examples|scripts|src|test|toolchain)\/[\w./-]*(?=`)/g);
  expect(
    (paths ?? []).filter((name) => !/[A-Z]{4}/.test(name) && name !== 'src/main.asm' && !existsSync(name)),
  ).toEqual([]);
  const titles = manifest.contributes.commands.map(({ title }) => title);
  const named = text.match(/(?<=\*\*TLCS-900: )[^*]+/g) ?? [];
  expect(named.filter((title) => title !== 'Show ...' && !titles.includes(title))).toEqual([]);
});

const COMMAND_LINES = allBlocks('sh', 'yaml').flatMap(
  ({ text }) => text.match(/(?<=(^|run: |npx )tlcs900 )[^#&|>\n]+/gm) ?? [],
);

test.each(COMMAND_LINES)('tlcs900 %s is right usage', async (line) => {
  const program = commandLine();
  const started: Command[] = [];
  for (const command of program.commands) command.action(() => void started.push(command));
  const words = line
    .replace(/\$\{\{.*?\}\}/g, '1')
    .trim()
    .split(/\s+/);
  await program.parseAsync(words, { from: 'user' });
  expect(started.map((command) => command.name())).toEqual([words[0]]);
});

test.each(['asm', 'disasm', 'name', 'run', 'flash', 'test'])(
  'the manual lists the options of %s, and no others',
  (name) => {
    const { options } = commandLine().commands.find((command) => command.name() === name)!;
    const section = proseOf('docs/command.md')
      .split(/^## /m)
      .find((text) => text.startsWith(`${name}\n`))!;
    const listed = section.match(/^\| `-.*? \|/gm)!.flatMap((cell) => cell.match(/(?<=[` ])--?[A-Za-z][\w-]*/g)!);
    const missing = options.filter(
      ({ hidden, short, long }) => !hidden && !listed.includes(short!) && !listed.includes(long!),
    );
    expect(missing.map(({ flags }) => flags)).toEqual([]);
    expect(listed.filter((flag) => !options.some(({ short, long }) => flag === short || flag === long))).toEqual([]);
  },
);

const JSON_BLOCKS = allBlocks('json').map((block) => ({ ...block, value: JSON.parse(block.text) }));
const LAUNCHES = JSON_BLOCKS.filter(({ value }) => 'request' in value);
const INPUTS = JSON_BLOCKS.filter(({ value }) => 'inputs' in value);
const PROJECTS = JSON_BLOCKS.filter((block) => !LAUNCHES.includes(block) && !INPUTS.includes(block));

test.each(LAUNCHES)('the launch configuration in $page has only known attributes', ({ value }) => {
  const own = Object.entries(value).filter(([key]) => !['type', 'request', 'name'].includes(key));
  expect(launchSchema.strict().safeParse(Object.fromEntries(own)).error).toBeUndefined();
});

test.each(INPUTS)('the default board takes the inputs in $page', ({ text, value }) => {
  const inputs = readTimedInputs('/inputs.json', new Machine(), memoryFiles({ '/inputs.json': text }));
  expect(inputs).toHaveLength(value.inputs.length);
});

test.each(PROJECTS)('a project file in $page gives a machine', ({ text }) => {
  const files = memoryFiles({
    [MAIN_FILE]: '\torg 3000h\n\thalt',
    '/project/tlcs900.json': text,
    '/project/sensor.mjs': allBlocks('js')[0].text,
  });
  const firmware = loadFirmware(MAIN_FILE, {}, files);
  // The images that a page names do not exist.
  const withoutImages = JSON.stringify(firmware.board ?? {}, (key, value) =>
    key === 'image' || key === 'writable' ? undefined : value,
  );
  expect(() => buildMachine({ ...firmware, board: JSON.parse(withoutImages) }, {})).not.toThrow();
});

test('the manual names every launch attribute and kind of input', () => {
  const { properties } = manifest.contributes.debuggers[0].configurationAttributes.launch;
  expect(unnamedIn('docs/debugging.md', Object.keys(properties))).toEqual([]);
  const kinds = new Machine().chip.inputs.kinds.filter((kind) => !['memory', 'memory-part', 'register'].includes(kind));
  expect(unnamedIn('docs/board.md', kinds)).toEqual([]);
});

test('the index of the examples lists them all', () => {
  const index = readFileSync('examples/README.md', 'utf8');
  const examples = readdirSync('examples').filter((name) => existsSync(`examples/${name}/main.asm`));
  expect(examples.filter((name) => !index.includes(`(${name}/main.asm)`))).toEqual([]);
});
