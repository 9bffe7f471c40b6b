import * as vscode from 'vscode';
import { addressH } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { DEFAULT_BAUD } from '../../../chip/boot';
import { HIDDEN_FLASH } from '../../../chip/memory-map';
import type { FlashJob, FlashReport } from '../../../host/flashing/flash-jobs';
import { settingsSchema, type BootSettings, type Choice, type ErrorView } from '../../../protocol/boot';
import { PROJECT_FILE_NAME } from '../../../toolchain/build/project-schema';
import { linkOf, type DownloadPlan, type Link } from '../../../toolchain/flasher/common/events';
import type { ProgramFinder } from '../common/active-program';
import { cliProcess } from '../common/cli-process';
import { isProgramFile } from '../common/program-files';
import { startJob, type JobProcess } from './job';
import { errorViewOf } from './run';

const STORAGE_KEY = 'tlcs900.boot.1';
const ADDRESSES_KEY = 'tlcs900.boot.addresses.1';
const MAX_PROGRAMS_OFFERED = 100;
const DEFAULTS: BootSettings = {
  program: '',
  target: 'emulator-uart',
  port: '',
  device: '',
  tcpPort: 9000,
  baud: DEFAULT_BAUD,
  crystalHz: 0,
  loader: false,
  monitorBaud: 0,
};

const BAD_ADDRESS = 'An address is a number from 0 to 0FFFFFFFH, such as 3000H or 0x3000.';
const BAD_PORT = 'A TCP port is a whole number from 1 to 65535.';

const mayBeRawBinary = (path: string) => /\.bin$/i.test(path) || !isProgramFile(path);

/** What the user has chosen, what there is to choose from, and what a download would do. */
export class BootSetup {
  settings: BootSettings;
  ports: readonly Choice[] = [];
  portProblems: readonly string[] = [];
  plan: DownloadPlan | undefined;
  refusal: ErrorView | undefined;
  /** The last that was active: the panel may cover its editor. */
  private active: string | undefined;
  /** What was typed and refused. It stays in its field, and nothing starts with the value from before. */
  private refusedAddress: { readonly program: string; readonly text: string } | undefined;
  private refusedPort: string | undefined;
  private searches = 0;
  private readonly found = new Set<string>();
  private planning: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly finder: ProgramFinder,
    private readonly changed: () => void,
  ) {
    this.settings =
      settingsSchema.safeParse({ ...DEFAULTS, ...context.workspaceState.get<object>(STORAGE_KEY) }).data ?? DEFAULTS;
  }

  get program(): string | undefined {
    return this.settings.program || this.active;
  }

  /** Kept for each binary by its path: one that was meant for another could overwrite the wrong part of a flash. */
  get loadAddress(): number | undefined {
    return this.program === undefined ? undefined : this.addresses[this.program];
  }

  get addressText(): string | undefined {
    const { program, loadAddress } = this;
    if (program === undefined || !mayBeRawBinary(program)) return undefined;
    if (this.refusedAddress?.program === program) return this.refusedAddress.text;
    return loadAddress === undefined ? '' : addressH(loadAddress);
  }

  get tcpPortText(): string {
    return this.refusedPort ?? String(this.settings.tcpPort);
  }

  /** Why the port cannot be opened as the fields stand. */
  get portFault(): string | undefined {
    if (this.settings.target === 'tcp' && this.refusedPort !== undefined) return BAD_PORT;
    return this.isEmulated || this.port ? undefined : 'Type the name of the serial device first.';
  }

  get addressFault(): string | undefined {
    return this.refusedAddress && this.refusedAddress.program === this.program ? BAD_ADDRESS : undefined;
  }

  /** A file or folder of the project that corrections belong to. */
  get place(): string | undefined {
    return this.program ?? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  }

  /** Of the terminal that follows a download; undefined for none. */
  get monitorBaud(): number | undefined {
    return (!this.isEmulated && this.link === 'uart' && this.settings.monitorBaud) || undefined;
  }

  private get addresses(): Readonly<Record<string, number | undefined>> {
    return this.context.workspaceState.get(ADDRESSES_KEY, {});
  }

  get isEmulated(): boolean {
    return this.settings.target.startsWith('emulator');
  }

  /** As `tlcs900 flash --port` takes it. */
  get port(): string {
    const { target, port, device, tcpPort } = this.settings;
    return { port, device, tcp: `tcp:${tcpPort}`, usb: 'usb', 'emulator-usb': 'usb', 'emulator-uart': '' }[target];
  }

  get link(): Link {
    return linkOf(this.port);
  }

  get usesLoader(): boolean {
    const { loader, baud, target } = this.settings;
    const changesRate = target !== 'tcp' && (this.monitorBaud ?? baud) !== baud;
    return (loader || changesRate) && !this.isEmulated;
  }

  get programs(): Choice[] {
    const nameOf = (path: string) => vscode.workspace.asRelativePath(path);
    const paths = [...new Set([...this.found, this.settings.program, this.active ?? ''])].filter(Boolean).sort();
    return [
      { value: '', label: this.active ? `${nameOf(this.active)} (active editor)` : 'The active editor' },
      ...paths.map((value) => ({ value, label: nameOf(value) })),
    ];
  }

  start(job: FlashJob, take: (report: FlashReport) => void): JobProcess {
    return startJob(cliProcess(this.context, 'flash-job'), job, take);
  }

  change(changes: Partial<BootSettings>): void {
    const { program } = changes;
    if (program && !this.programs.some(({ value }) => value === program))
      throw new Error('That program is not in the list.');
    this.replanIfNeeded(() => (this.settings = { ...this.settings, ...changes }));
    void this.context.workspaceState.update(STORAGE_KEY, this.settings);
    this.changed();
  }

  changeAddress(text: string): void {
    const { program } = this;
    const address = text.trim() === '' ? undefined : (parseInteger(text) ?? NaN);
    if (program === undefined || this.addressText === undefined) throw new Error('Only a raw binary takes an address.');
    const isRefused = address !== undefined && !(address >= 0 && address < HIDDEN_FLASH);
    this.refusedAddress = isRefused ? { program, text } : undefined;
    if (isRefused) return this.changed();
    this.replanIfNeeded(() =>
      this.context.workspaceState.update(ADDRESSES_KEY, { ...this.addresses, [program]: address }),
    );
    this.changed();
  }

  changeTcpPort(text: string): void {
    const tcpPort = settingsSchema.shape.tcpPort.safeParse(Number(text)).data;
    this.refusedPort = tcpPort === undefined ? text : undefined;
    this.change(tcpPort === undefined ? {} : { tcpPort });
  }

  async browse(): Promise<void> {
    const defaultUri = this.program ? vscode.Uri.file(this.program) : undefined;
    const [file] = (await vscode.window.showOpenDialog({ title: 'Program to Download', defaultUri })) ?? [];
    if (!file) return;
    this.found.add(file.fsPath);
    this.change({ program: file.fsPath });
  }

  /** The active editor's program. Undefined if there is none, or if a later search has begun. */
  async findActive(): Promise<string | undefined> {
    const search = ++this.searches;
    const program = await this.finder.activeProgram(vscode.workspace.workspaceFolders?.[0]?.uri);
    return search === this.searches ? program : undefined;
  }

  /** Gives whether the program is now another. */
  followEditor(active: string | undefined): boolean {
    const isOther = this.replanIfNeeded(() => (this.active = active ?? this.active));
    this.changed();
    return isOther;
  }

  async refresh(): Promise<void> {
    this.active = (await this.findActive()) ?? this.active;
    await Promise.all([this.replan(), this.findPorts(), this.findPrograms()]);
  }

  /** Builds the program. Of several builds under way, only the last counts, and all wait for that. */
  async replan(): Promise<void> {
    const { program, loadAddress, link, usesLoader: loader } = this;
    const building = program ? this.answerTo({ kind: 'plan', program, loadAddress, link, loader }) : undefined;
    const planning: Promise<void> = Promise.resolve(building).then((report) => {
      if (planning !== this.planning) return;
      this.plan = report?.kind === 'plan' ? report : undefined;
      this.refusal = report?.kind === 'failed' ? errorViewOf(report) : undefined;
      this.changed();
    });
    this.planning = planning;
    for (let awaited; awaited !== this.planning;) await (awaited = this.planning);
  }

  private replanIfNeeded(change: () => unknown): boolean {
    const subject = () => JSON.stringify([this.program, this.loadAddress, this.link, this.usesLoader]);
    const before = subject();
    change();
    if (subject() === before) return false;
    this.plan = this.refusal = undefined;
    void this.replan();
    return true;
  }

  private async answerTo(job: FlashJob): Promise<FlashReport> {
    let answer: FlashReport | undefined;
    const why = await this.start(job, (report) => (answer = report)).ended;
    return answer ?? { kind: 'failed', code: 'cannot-open', message: `the flasher has failed: ${why}`, checks: [] };
  }

  private async findPorts(): Promise<void> {
    const report = await this.answerTo({ kind: 'ports', remoteName: vscode.env.remoteName });
    const { ports, problems } =
      report.kind === 'ports' ? report : { ports: [], problems: 'message' in report ? [report.message] : [] };
    this.ports = ports.map(({ port, description }) => ({
      value: port,
      label: description ? `${port} (${description})` : port,
    }));
    this.portProblems = problems.map((message) => errorViewOf({ message, checks: [] }).message);
    this.changed();
  }

  private async findPrograms(): Promise<void> {
    const pattern = `**/{${PROJECT_FILE_NAME},main.asm,main.c,*.hex,*.s24,*.abs,*.bin}`;
    const files = await vscode.workspace.findFiles(pattern, '**/node_modules/**', MAX_PROGRAMS_OFFERED);
    for (const { fsPath } of files) this.found.add(fsPath);
    this.changed();
  }
}
