import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import { pathKey } from '../../../base/find-file';
import { hex0x } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { Breakpoint, type BreakpointRequest } from '../../debug/breakpoints/breakpoint';
import type { Adapter } from '../core/adapter';
import { sourceSchema } from '../core/client';

interface Entry {
  readonly id: number;
  readonly request: BreakpointRequest;
  placed?: Breakpoint;
}

const MAX_IN_A_REQUEST = 10_000;

const conditions = z.object({ condition: z.string().optional(), hitCondition: z.string().optional() });
const listOf = <Shape extends z.ZodRawShape>(shape: Shape) => z.array(conditions.extend(shape)).max(MAX_IN_A_REQUEST);

/** What the client has asked for, which outlives a restart, and where each has ended up in the present session. */
class BreakpointSets {
  private readonly sets = new Map<string, Entry[]>();
  private nextId = 1;

  constructor(private readonly adapter: Adapter) {}

  /** A breakpoint that is asked for again stays, with its id and its count of hits. */
  replace(set: string, requests: readonly BreakpointRequest[]): { breakpoints: DebugProtocol.Breakpoint[] } {
    const old = this.sets.get(set) ?? [];
    const unclaimed = new Map(old.map((entry) => [JSON.stringify(entry.request), entry]));
    const entries = requests.map((request) => {
      const kept = unclaimed.get(JSON.stringify(request));
      unclaimed.delete(JSON.stringify(request));
      return kept ?? this.place({ id: this.nextId++, request });
    });
    const staying = new Set(entries);
    for (const entry of old) if (!staying.has(entry)) entry.placed?.remove();
    this.sets.set(set, entries);
    return { breakpoints: entries.map((entry) => this.describe(entry)) };
  }

  placeAll(): void {
    for (const entry of [...this.sets.values()].flat()) {
      const breakpoint = this.describe(this.place(entry));
      this.adapter.later(() => this.adapter.event('breakpoint', { reason: 'changed', breakpoint }));
    }
  }

  private place(entry: Entry): Entry {
    const { current } = this.adapter;
    const log = (text: string) => this.adapter.print(`${text}\n`);
    entry.placed =
      current?.args.noDebug === false ? new Breakpoint(current.session, entry.id, entry.request, log) : undefined;
    return entry;
  }

  private describe({ id, placed, request }: Entry): DebugProtocol.Breakpoint {
    if (!placed && !this.adapter.current)
      return { id, verified: false, reason: 'pending', message: 'no program is launched' };
    if (!placed) return { id, verified: false, reason: 'failed', message: 'the program runs without debugging' };
    const { source, address, problem } = placed;
    if (problem) return { id, verified: false, reason: 'failed', message: problem };
    // The client would add an instruction breakpoint's offset to the address once more.
    const instructionReference =
      address === undefined || request.kind === 'instruction' ? undefined : hex0x(address, 6);
    return { id, verified: true, instructionReference, ...(source && this.adapter.client.placeFor(source)) };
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

  const inFile = z.object({
    source: sourceSchema,
    breakpoints: listOf({ line: z.number().int(), logMessage: z.string().optional() }).optional(),
    lines: z.array(z.number().int()).max(MAX_IN_A_REQUEST).default([]),
  });
  adapter.handle('setBreakpoints', inFile, ({ source, lines, breakpoints = lines.map((line) => ({ line })) }) => {
    const file = client.fileFrom(source);
    return sets.replace(
      `file ${pathKey(file, adapter.files.path)}`,
      breakpoints.map((given) => ({ ...given, kind: 'line', file, line: client.lineFrom(given.line) })),
    );
  });

  adapter.handle('setFunctionBreakpoints', z.object({ breakpoints: listOf({ name: z.string() }) }), ({ breakpoints }) =>
    sets.replace(
      'function',
      breakpoints.map((given) => ({ ...given, kind: 'function' })),
    ),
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

  const range = z.object({ source: sourceSchema, line: z.number().int(), endLine: z.number().int().optional() });
  adapter.handle('breakpointLocations', range, ({ source, line: first, endLine = first }) => {
    const lines = adapter.launch.firmware.lines.codeLines(client.fileFrom(source)).map((line) => client.lineFor(line));
    return { breakpoints: lines.filter((line) => line >= first && line <= endLine).map((line) => ({ line })) };
  });
}
