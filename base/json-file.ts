import {
  createScanner,
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import type * as z from 'zod';
import { InputError } from './diagnostics';
import { nearestNames } from './suggest';
import { splitLines } from './text';

export type JsonPath = readonly (string | number)[];
type Issue = z.core.$ZodIssue;

const MAX_NESTING = 100;

const SYNTAX_ERRORS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'this is not JSON: keys and text need double quotes, and so does a hex number, as in "3000h"',
  InvalidEscapeCharacter: 'a backslash must be written twice; in a path, write / instead',
  InvalidUnicode: 'a backslash must be written twice; in a path, write / instead',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected ","',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfComment: 'the comment is not closed',
  UnexpectedEndOfString: 'the string is not closed',
};
const TYPE_NAMES: Record<string, string> = {
  string: 'text in double quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
  record: 'an object in { }',
};

const listed = (values: readonly unknown[]) => values.map((value) => JSON.stringify(value)).join(', ');

/** The choices are few, so the nearest is named however far it is. */
function suggestion(wrong: unknown, choices: readonly unknown[]): string {
  if (typeof wrong !== 'string') return '';
  const [nearest] = nearestNames(wrong, choices.map(String), Infinity);
  const choice = choices.find((choice) => String(choice) === nearest);
  return choice === undefined ? '' : `; did you mean ${JSON.stringify(choice)}?`;
}

/** Only while it parses does zod tell which schema complained, and so what would have been right. */
function explain(issue: z.core.$ZodRawIssue): string | undefined {
  const oneOf = (given: unknown, choices: readonly unknown[]) =>
    choices.length > 1
      ? `expected one of ${listed(choices)}${suggestion(given, choices)}`
      : `expected ${listed(choices)}`;
  switch (issue.code) {
    case 'unrecognized_keys': {
      const keys = Object.keys((issue.inst as Partial<z.ZodObject> | undefined)?.shape ?? {});
      return `unknown key ${JSON.stringify(issue.keys[0])}${suggestion(issue.keys[0], keys)}`;
    }
    case 'invalid_value':
      return oneOf(issue.input, issue.values);
    case 'invalid_type':
      return `${issue.input === undefined ? 'missing; ' : ''}expected ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_key':
      return 'this name is not allowed';
    case 'invalid_union': {
      const key = issue.discriminator;
      if (typeof key !== 'string') return undefined;
      const choices = (issue.inst as z.ZodDiscriminatedUnion)._zod.propValues[key];
      return oneOf((issue.input as Record<string, unknown>)[key], [...choices]);
    }
    default:
      return undefined;
  }
}

/** A misspelt key also shows as a missing one. In a union, the choice that has the right shape tells most. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return issue;
  const isOtherShape = ([{ code, path }]: Issue[]) => code === 'invalid_type' && path.length === 0;
  const closest = issue.errors.filter((errors) => !isOtherShape(errors)).sort((a, b) => a.length - b.length)[0];
  if (!closest) {
    const shapes = issue.errors.map(([{ message }]) => message.replace('expected ', ''));
    return { ...issue, message: `expected ${shapes.join(' or ')}` };
  }
  const inner = mostTelling(closest);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

/** JSON with comments and trailing commas, whose faults are reported by line and column. */
export class JsonFile {
  private readonly root?: Node;

  constructor(
    readonly file: string,
    private readonly text: string,
  ) {
    this.checkNesting();
    const errors: ParseError[] = [];
    this.root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors.length > 0) {
      const message = SYNTAX_ERRORS[printParseErrorCode(errors[0].error)] ?? 'this is not valid JSON';
      throw this.errorAtOffset(errors[0].offset, message);
    }
    if (this.root) this.checkRepeats(this.root);
  }

  valueAt(path: JsonPath): unknown {
    const node = this.nodeAt(path);
    return node && getNodeValue(node);
  }

  /** Call before `parse`: a newer file's keys would only confuse. */
  refuseNewerThan(known: number): void {
    const version = this.valueAt(['version']);
    if (typeof version === 'number' && version > known) {
      throw this.errorAt(['version'], `${version} needs a newer tlcs900; this one reads version ${known}`);
    }
  }

  /** The value at a path, checked; `absent` stands in when there is none. */
  parse<Schema extends z.ZodType>(path: JsonPath, schema: Schema, absent?: unknown): z.output<Schema> {
    const result = schema.safeParse(this.nodeAt(path) ? this.valueAt(path) : absent, { error: explain });
    if (result.success) return result.data;
    const issue = mostTelling(result.error.issues);
    const place = [...path, ...(issue.path as JsonPath)];
    if (issue.code !== 'unrecognized_keys') throw this.errorAt(place, issue.message);
    throw this.errorAt(place, issue.message, this.nodeAt([...place, issue.keys[0]])?.parent);
  }

  /** An error at a value, or at the nearest one around it. */
  errorAt(path: JsonPath, message: string, node?: Node): InputError {
    for (let length = path.length; !node && length >= 0; length--) node = this.nodeAt(path.slice(0, length));
    const name = path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i ? `.${step}` : step)).join('');
    return this.errorAtOffset(node?.offset ?? 0, name ? `${name}: ${message}` : message);
  }

  private nodeAt(path: JsonPath): Node | undefined {
    return this.root && findNodeAtLocation(this.root, [...path]);
  }

  private errorAtOffset(offset: number, message: string): InputError {
    const before = splitLines(this.text.slice(0, offset));
    return new InputError(message, { file: this.file, line: before.length, column: before.at(-1)!.length + 1 });
  }

  /** The parser recurses, and passes over a closing bracket that does not match. */
  private checkNesting(): void {
    const scanner = createScanner(this.text, true);
    const awaited: string[] = [];
    while (scanner.getPosition() < this.text.length) {
      scanner.scan();
      const token = this.text[scanner.getTokenOffset()];
      if (token === '{' || token === '[') awaited.push(token === '{' ? '}' : ']');
      else if (token === awaited.at(-1)) awaited.pop();
      if (awaited.length > MAX_NESTING) {
        throw this.errorAtOffset(scanner.getTokenOffset(), `values are nested more than ${MAX_NESTING} deep`);
      }
    }
  }

  private checkRepeats({ type, children = [] }: Node): void {
    const keys = new Set<unknown>();
    for (const child of children) {
      const key: unknown = child.children?.[0]?.value;
      if (type === 'object' && keys.has(key)) {
        throw this.errorAtOffset(child.offset, `the key ${JSON.stringify(key)} is given twice`);
      }
      keys.add(key);
      this.checkRepeats(child);
    }
  }
}
