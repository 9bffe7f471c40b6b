import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { CLI } from './command';

const EXIT_MS = 5000;
const MEMORY_PROBE = ['--expose-gc', '--import', pathToFileURL(join(__dirname, 'memory-probe.mjs')).href];

/** `tlcs900 dap` in a process of its own, driven over the protocol. */
export class Debugger extends DebugClient {
  private readonly process: ChildProcessByStdio<Writable, Readable, null>;

  /** `probed` is for `retainedMemory`. */
  constructor({ probed = false } = {}) {
    super(process.execPath, CLI, 'tlcs900');
    this.process = spawn(process.execPath, [...(probed ? MEMORY_PROBE : []), CLI, 'dap'], {
      stdio: ['pipe', 'pipe', 'inherit', probed ? 'ipc' : 'ignore'],
    }) as typeof this.process;
    this.defaultTimeout = 60_000;
    this.connect(this.process.stdout, this.process.stdin);
  }

  async enter(program: string, attributes: object = {}): Promise<this> {
    await this.initializeRequest();
    await this.launchToEntry(program, attributes);
    return this;
  }

  async launchToEntry(program: string, attributes: object = {}): Promise<void> {
    const launched = this.send('launch', { program, stopOnEntry: true, ...attributes });
    await Promise.all([this.waitForEvent('initialized'), launched]);
    await this.untilStopped('configurationDone');
  }

  async untilStopped(command: string): Promise<string> {
    const [event] = await Promise.all([this.waitForEvent('stopped'), this.send(command, { threadId: 1 })]);
    return (event as DebugProtocol.StoppedEvent).body.reason;
  }

  /** The wall time from Continue to the next stop, which must be at a breakpoint. */
  async millisecondsToBreakpoint(): Promise<number> {
    const start = performance.now();
    const reason = await this.untilStopped('continue');
    if (reason !== 'function breakpoint') throw new Error(`the program stopped for: ${reason}`);
    return performance.now() - start;
  }

  async numberOf(expression: string): Promise<number> {
    return parseInt((await this.evaluateRequest({ expression })).body.result, 16);
  }

  /** What the adapter still holds after full collections. */
  async retainedMemory(): Promise<NodeJS.MemoryUsage> {
    this.process.send('measure');
    const [usage] = (await once(this.process, 'message')) as [NodeJS.MemoryUsage];
    return usage;
  }

  /** Linux only, like `cpuSeconds`. */
  get peakMegabytes(): number {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.process.pid}/status`, 'utf8'))?.[1]) / 1024;
  }

  /** Of all the adapter's threads. The kernel counts in hundredths of a second. */
  get cpuSeconds(): number {
    const [user, system] = readFileSync(`/proc/${this.process.pid}/stat`, 'utf8').split(' ').slice(13, 15);
    return (Number(user) + Number(system)) / 100;
  }

  get openFiles(): number {
    return readdirSync(`/proc/${this.process.pid}/fd`).length;
  }

  /** Whether the process ends by itself, once the client has said goodbye or has simply gone. */
  async endsAfter(how: 'disconnect' | 'hang-up'): Promise<boolean> {
    const exit = once(this.process, 'exit', { signal: AbortSignal.timeout(EXIT_MS) });
    if (how === 'disconnect') void this.send('disconnect');
    else this.process.stdin.end();
    const hasEnded = await exit.then(Boolean, () => false);
    this.process.kill();
    return hasEnded;
  }

  async close(): Promise<void> {
    this.process.stdin.end();
    await once(this.process, 'exit');
  }
}
