import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { spellingKey } from '../../../base/find-file';
import { hex0x } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { Breakpoint, type BreakpointRequest } from '../../debug/breakpoints/breakpoint';
import type { Adapter } from '../core/adapter';
import { sourceSchema } from '../core/client';
import { limitedLog } from '../core/limited-log';
import { watchNamed } from '../core/watch-names';

interface Entry {
  readonly id: number;
  /** In the client's lines. */
  readonly request: BreakpointRequest;
  /** The version of the file that those lines are in. Undefined if it is the one that was built. */
  readonly text?: string;
  placed?: Breakpoint;
}

const MAX_IN_A_REQUEST = 10_000;
const NEWER_LINE = 'this line is newer than the running program: restart to build it';

const conditions = z.object({ condition: z.string().optional(), hitCondition: z.string().optional() });
const listOf = <Shape extends z.ZodRawShape>(shape: Shape) => z.array(conditions.extend(shape)).max(MAX_IN_A_REQUEST);

/** What the client has asked for, which outlives a restart, and where each has ended up in the present session. */
class BreakpointSets {
  private readonly sets = new Map<string, Entry[]>();
  private nextId = 1;
  private readonly log: (text: string) => void;

  constructor(private readonly adapter: Adapter) {
    this.log = limitedLog(adapter);
  }

  /** A breakpoint that is asked for again stays, with its id and its count of hits. */
  replace(
    set: string,
    requests: readonly BreakpointRequest[],
    text?: string,
  ): { breakpoints: DebugProtocol.Breakpoint[] } {
    const old = this.sets.get(set) ?? [];
    const unclaimed = new Map(old.map((entry) => [JSON.stringify(this.asBuilt(entry)), entry]));
    const entries = requests.map((request) => {
      const key = JSON.stringify(this.asBuilt({ request, text }));
      const kept = unclaimed.get(key);
      unclaimed.delete(key);
      return kept ? { ...kept, request, text } : this.place({ id: this.nextId++, request, text });
    });
    const staying = new Set(entries.map(({ id }) => id));
    for (const entry of old) if (!staying.has(entry.id)) entry.placed?.remove();
    this.sets.set(set, entries);
    return { breakpoints: entries.map((entry) => this.describe(entry)) };
  }

  remove(set: string, name: string): void {
    const requests = (this.sets.get(set) ?? []).map(({ request }) => request);
    this.replace(
      set,
      requests.filter((request) => !('name' in request && request.name === name)),
    );
  }

  placeAll(): void {
    for (const entry of [...this.sets.values()].flat()) {
      const breakpoint = this.describe(this.place(entry));
      this.adapter.later(() => this.adapter.event('breakpoint', { reason: 'changed', breakpoint }));
    }
  }

  /** Undefined for a line that is newer than the program. */
  private asBuilt({ request, text }: Omit<Entry, 'id'>): BreakpointRequest | undefined {
    if (request.kind !== 'line' || text === undefined) return request;
    const line = this.adapter.client.edits.builtLine(request, text);
    return line === undefined ? undefined : { ...request, line };
  }

  private place(entry: Entry): Entry {
    const { current } = this.adapter;
    const request = this.asBuilt(entry);
    entry.placed =
      request && current?.args.noDebug === false
        ? new Breakpoint(current.session, entry.id, request, this.log)
        : undefined;
    return entry;
  }

  private describe({ id, placed, request, text }: Entry): DebugProtocol.Breakpoint {
    const { current, client } = this.adapter;
    if (!placed && !current) return { id, verified: false, reason: 'pending', message: 'no program is launched' };
    if (!placed) {
      const message = current?.args.noDebug ? 'the program runs without debugging' : NEWER_LINE;
      return { id, verified: false, reason: 'failed', message };
    }
    const { source, column, address, problem } = placed;
    if (problem) return { id, verified: false, reason: 'failed', message: problem };
    // The client would add an instruction breakpoint's offset to the address once more.
    const instructionReference =
      address === undefined || request.kind === 'instruction' ? undefined : hex0x(address, 6);
    const isInServedText =
      request.kind === 'line' && text === undefined && client.edits.builtText(request.file) !== undefined;
    return {
      id,
      verified: true,
      instructionReference,
      ...(source && client.placeFor(source, isInServedText)),
      ...(column && { column: client.columnFor(column) }),
    };
  }
}

export function serveBreakpoints(adapter: Adapter): void {
  const { client } = adapter;
  Object.assign(adapter.capabilities, {
    supportsConditionalBreakpoints: true,
    supportsHitConditionalBreakpoints: true,
    supportsLogPoints: true,
    supportsFunctionBreakpoints: true,
    supportsInstructionBreakpoints: true,
    supportsDataBreakpoints: true,
    supportsBreakpointLocationsRequest: true,
  } satisfies DebugProtocol.Capabilities);
  const sets = new BreakpointSets(adapter);
  adapter.launched.on(() => sets.placeAll());
  adapter.functionBreakpointRemoved.on((name) => sets.remove('function', name));

  const inFile = z.object({
    source: sourceSchema,
    breakpoints: listOf({
      line: z.number().int(),
      column: z.number().int().optional(),
      logMessage: z.string().optional(),
    }).optional(),
    lines: z.array(z.number().int()).max(MAX_IN_A_REQUEST).default([]),
  });
  adapter.handle(
    'setBreakpoints',
    inFile,
    ({ source, lines, breakpoints = lines.map((line) => ({ line, column: undefined })) }) => {
      const file = client.fileFrom(source);
      const isServed = client.isServed(source);
      return sets.replace(
        // The client keeps a list for each path by which it has opened a file.
        `${isServed ? 'served' : 'file'} ${spellingKey(file, adapter.files.path)}`,
        breakpoints.map((given) => ({
          ...given,
          kind: 'line',
          file,
          line: client.lineFrom(given.line),
          column: given.column === undefined ? undefined : client.columnFrom(given.column),
        })),
        isServed ? undefined : client.edits.presentText(file),
      );
    },
  );

  adapter.handle(
    'setFunctionBreakpoints',
    z.object({ breakpoints: listOf({ name: z.string() }) }),
    ({ breakpoints }) => {
      adapter.functionBreakpointsSet.emit(breakpoints.map(({ name }) => name));
      return sets.replace(
        'function',
        breakpoints.map((given) => ({
          ...given,
          ...(watchNamed(given.name, adapter.facts)?.place ?? { kind: 'function' }),
        })),
      );
    },
  );

  const instructions = listOf({ instructionReference: z.string(), offset: z.number().int().default(0) });
  adapter.handle('setInstructionBreakpoints', z.object({ breakpoints: instructions }), ({ breakpoints }) =>
    sets.replace(
      'instruction',
      breakpoints.map(({ instructionReference, offset, ...given }) => ({
        ...given,
        kind: 'instruction',
        address: (parseInteger(instructionReference) ?? NaN) + offset,
      })),
    ),
  );

  const data = listOf({ dataId: z.string(), accessType: z.enum(['read', 'write', 'readWrite']).default('write') });
  adapter.handle('setDataBreakpoints', z.object({ breakpoints: data }), ({ breakpoints }) =>
    sets.replace(
      'data',
      breakpoints.map(({ dataId, accessType, ...given }) => ({
        ...given,
        kind: 'data',
        range: dataId,
        access: accessType,
      })),
    ),
  );

  const optional = z.number().int().optional();
  const range = z.object({
    source: sourceSchema,
    line: z.number().int(),
    column: optional,
    endLine: optional,
    endColumn: optional,
  });
  adapter.handle(
    'breakpointLocations',
    range,
    ({ source, line: first, endLine = first, column: from = 0, endColumn = Infinity }) => {
      const file = client.fileFrom(source);
      const { lines } = adapter.launch.firmware;
      const built = lines.codeLines(file).map((line) => ({ line, builtLine: line }));
      const breakpoints = (client.isServed(source) ? built : client.edits.moved(file, built))
        .map(({ line, builtLine }) => ({ line: client.lineFor(line), builtLine }))
        .filter(({ line }) => line >= first && line <= endLine)
        .flatMap(({ line, builtLine }) => {
          const columns = new Set(
            lines.statementsOf({ file, line: builtLine }).map(({ column }) => client.columnFor(column)),
          );
          const isWithin = (column: number) =>
            (line > first || column >= from) && (line < endLine || column <= endColumn);
          return columns.size > 0 ? [...columns].filter(isWithin).map((column) => ({ line, column })) : [{ line }];
        });
      return { breakpoints };
    },
  );
}
