import { parse, tokTypes, type Identifier, type Literal, type Node, type Pattern, type Program } from 'acorn';
import { InputError } from '../../base/diagnostics';

/** The names by which a module's function reaches its loader. `meta` is as long as `import.meta`. */
export const LINKS = { exports: '$exports', load: '$import', meta: '$importMeta', loop: '$loop' } as const;
/** No longer than `export default`. */
const DEFAULT_VALUE = 'const $value =';

export interface ModuleText {
  /** One line of declarations that come first, and then the file's text with every token on its line. */
  readonly body: string;
  /** It has an `import` or an `export`. Otherwise it is CommonJS. */
  readonly isModule: boolean;
}

const quotedName = (name: Identifier | Literal) => JSON.stringify(name.type === 'Identifier' ? name.name : name.value);

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((item) => namesIn(item.type === 'Property' ? item.value : item));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}

/** The body of every loop in a tree. */
function loopBodies(node: unknown, found: Node[] = []): Node[] {
  if (typeof node !== 'object' || node === null) return found;
  const { type = '', body } = node as { type?: string; body?: Node };
  if (/^(For(In|Of)?|(Do)?While)Statement$/.test(type)) found.push(body!);
  for (const child of Object.values(node)) loopBodies(child, found);
  return found;
}

/** Also gives where each `import.meta` starts. */
function parseFile(text: string, file: string): { program: Program; metas: number[] } {
  const metas: number[] = [];
  let importAt = -1;
  try {
    const program = parse(text, {
      ecmaVersion: 'latest',
      sourceType: /\.cjs$/i.test(file) ? 'commonjs' : 'module',
      onToken({ type, start }) {
        if (type === tokTypes.dot && text.startsWith('import.meta', importAt)) metas.push(importAt);
        importAt = type === tokTypes._import ? start : text.length;
      },
    });
    return { program, metas };
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc?: { line: number; column: number } };
    const reason = `this is not valid JavaScript: ${message.replace(/ \(\d+:\d+\)$/, '')}`;
    throw new InputError(reason, { file, line: loc?.line ?? 1, column: (loc?.column ?? 0) + 1 });
  }
}

/**
 * Turns an ES module into the body of a function. Node's own `import` will not do: it is asynchronous, and never lets
 * go of a file, while each start must evaluate a part afresh. Each turn of a loop calls the loader, which can so end one
 * that would hang the emulator. Throws `InputError`.
 */
export function moduleText(text: string, file: string): ModuleText {
  const { program, metas } = parseFile(text, file);
  const first: string[] = [];
  const edits: { start: number; end: number; text: string }[] = metas.map((start) => ({
    start,
    end: start + LINKS.meta.length,
    text: LINKS.meta,
  }));
  const replace = (start: number, end: number, by = ';') => edits.push({ start, end, text: by });
  const remove = ({ start, end }: Node) => replace(start, end);
  const offer = (name: string, value: string) =>
    first.push(`Object.defineProperty(${LINKS.exports}, ${name}, { enumerable: true, get: () => ${value} });`);
  /** Gives the variable that holds another module's exports. */
  const load = (source: Literal, names: readonly string[]) => {
    const variable = `$module${first.length}`;
    const call = `${LINKS.load}(${JSON.stringify(source.value)}, [${names.join()}], ${source.start})`;
    first.push(`const ${variable} = ${call};`);
    return variable;
  };

  if (text.startsWith('#!')) replace(0, 2, '//');
  for (const { start, end } of loopBodies(program)) {
    replace(start, start, `{${LINKS.loop}();`);
    replace(end, end, '}');
  }
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      const wanted = node.specifiers.map((item) => ({
        local: item.local.name,
        name:
          item.type === 'ImportSpecifier' ? quotedName(item.imported) : item.type.includes('Default') && '"default"',
      }));
      const names = wanted.flatMap(({ name }) => name || []);
      const from = load(node.source, names);
      for (const { local, name } of wanted) first.push(`const ${local} = ${from}${name ? `[${name}]` : ''};`);
      remove(node);
    } else if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      const name = /Declaration$/.test(declaration.type) && (declaration as { id?: Identifier }).id?.name;
      const keywordsEnd = text.indexOf('default', node.start) + 'default'.length;
      replace(node.start, keywordsEnd, name ? ';' : DEFAULT_VALUE);
      offer('"default"', name || '$value');
      // What was a declaration is now an expression, and the next statement may start on the same line.
      if (!name && text[node.end - 1] === '}') replace(node.end, node.end, ';');
    } else if (node.type === 'ExportAllDeclaration') {
      const from = load(node.source, []);
      if (node.exported) offer(quotedName(node.exported), from);
      else
        first.push(
          `Object.setPrototypeOf(${LINKS.exports}, { ...Object.getPrototypeOf(${LINKS.exports}), ...${from} });`,
        );
      remove(node);
    } else if (node.type === 'ExportNamedDeclaration') {
      const { declaration, specifiers, source } = node;
      const locals = specifiers.map(({ local }) => quotedName(local));
      const from = source && load(source, locals);
      specifiers.forEach(({ local, exported }, index) =>
        offer(quotedName(exported), from ? `${from}[${locals[index]}]` : (local as Identifier).name),
      );
      const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
      for (const name of declared.flatMap((item) => namesIn(item?.id ?? null))) offer(JSON.stringify(name), name);
      replace(node.start, declaration?.start ?? node.end);
    }
  }

  const pieces: string[] = [];
  let copied = 0;
  for (const { start, end, text: by } of edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
    const blanked = text.slice(start, end).replace(/[^\r\n]/g, ' ');
    pieces.push(text.slice(copied, start), by, blanked.replace(new RegExp(`^ {0,${by.length}}`), ''));
    copied = end;
  }
  const body = pieces.join('') + text.slice(copied);
  const isModule = program.body.some(({ type }) => /^(Import|Export)/.test(type));
  // In a block of its own, the file may declare a name that the loader also gives it.
  return { body: `${isModule ? '"use strict";' : ''}{${first.join('')}\n${body}\n}`, isModule };
}
