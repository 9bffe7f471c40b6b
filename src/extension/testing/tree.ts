import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import type { TestSelection } from '../../../adapter/firmware-tests/results';
import { errorText } from '../../../base/diagnostics';
import { TESTS_REQUEST, type FileParameters, type TestsResult } from '../../../protocol/language-server';
import { isTestFile } from '../../../toolchain/build/test-file';
import { isCSource } from '../../../toolchain/c-build/settings';
import type { StartedClient } from '../common/language-client';

const GLOB = '**/*.[tT][eE][sS][tT].{[aA][sS][mM],[cC]}';
const TYPING_PAUSE_MS = 150;
/** The language client holds back news of the disk for a while. */
const DISK_PAUSE_MS = 500;

const isOurs = (uri: vscode.Uri) => uri.scheme === 'file' && isTestFile(uri.fsPath);

/** An item for each test file, with one under it for each test. The language server's assembler finds those. */
export class TestTree implements vscode.Disposable {
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly controller: vscode.TestController,
    private readonly client: StartedClient,
  ) {
    const { workspace } = vscode;
    const watcher = workspace.createFileSystemWatcher(GLOB);
    const deletions = workspace.createFileSystemWatcher('**', true, true);
    this.subscriptions = [
      watcher,
      deletions,
      watcher.onDidCreate((uri) => this.resolveSoon(uri, DISK_PAUSE_MS)),
      watcher.onDidChange((uri) => this.resolveSoon(uri, DISK_PAUSE_MS)),
      deletions.onDidDelete((uri) => this.forget(uri)),
      workspace.onDidOpenTextDocument(({ uri }) => this.resolveSoon(uri, TYPING_PAUSE_MS)),
      workspace.onDidChangeTextDocument(({ document }) => this.resolveSoon(document.uri, TYPING_PAUSE_MS)),
      workspace.onDidCloseTextDocument(({ uri }) => this.hasFile(uri) && this.resolveSoon(uri, TYPING_PAUSE_MS)),
      workspace.onDidChangeWorkspaceFolders(() => this.search()),
    ];
    controller.resolveHandler = (item) => (item ? this.resolve(item.uri!) : this.search());
    controller.refreshHandler = async () => {
      await this.search();
      await Promise.all(this.files.map((file) => this.resolve(file.uri!)));
    };
    for (const { uri } of workspace.textDocuments) this.resolveSoon(uri, 0);
  }

  get files(): vscode.TestItem[] {
    return [...this.controller.items].map(([, item]) => item);
  }

  fileItem(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.toString());
    if (known) return known;
    const item = this.controller.createTestItem(uri.toString(), basename(uri.fsPath), uri);
    const folder = dirname(vscode.workspace.asRelativePath(uri));
    item.description = folder === '.' ? undefined : folder;
    item.sortText = uri.path;
    item.canResolveChildren = true;
    this.controller.items.add(item);
    return item;
  }

  testItem(file: vscode.TestItem, { name, line }: TestsResult[number]): vscode.TestItem {
    const item = file.children.get(name) ?? this.controller.createTestItem(name, name, file.uri);
    item.range = new vscode.Range(line - 1, 0, line - 1, name.length);
    file.children.add(item);
    return item;
  }

  /** Lists a file with its tests, unless it turns out to be other people's C. */
  async resolve(uri: vscode.Uri): Promise<void> {
    const parameters: FileParameters = { textDocument: { uri: uri.toString() } };
    try {
      const tests = await (await this.client()).sendRequest<TestsResult | null>(TESTS_REQUEST, parameters);
      if (!tests) return this.controller.items.delete(uri.toString());
      // It may have been deleted meanwhile.
      if (!isCSource(uri.fsPath) && !this.hasFile(uri)) return;
      const file = this.fileItem(uri);
      file.children.replace(tests.map((test) => this.testItem(file, test)));
      file.error = undefined;
    } catch (error) {
      const file = this.controller.items.get(uri.toString());
      if (file) file.error = `The tests cannot be listed: ${errorText(error)}`;
    }
  }

  /** What a request asks for, file by file. */
  async selectionsOf({ include, exclude = [] }: vscode.TestRunRequest): Promise<Map<vscode.TestItem, TestSelection>> {
    if (!include) await this.search();
    const items = include ?? this.files;
    const files = new Set(items.map((item) => item.parent ?? item).filter((file) => !exclude.includes(file)));
    const selections = [...files].map((file): [vscode.TestItem, TestSelection] => {
      const namesIn = (list: readonly vscode.TestItem[]) =>
        list.filter(({ parent }) => parent === file).map(({ id }) => id);
      const only = items.includes(file) ? undefined : namesIn(items);
      return [file, { file: file.uri!.fsPath, only, except: namesIn(exclude) }];
    });
    return new Map(selections);
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
    for (const timer of this.timers.values()) clearTimeout(timer);
  }

  private hasFile(uri: vscode.Uri): boolean {
    return this.controller.items.get(uri.toString()) !== undefined;
  }

  private async search(): Promise<void> {
    const found = await vscode.workspace.findFiles(GLOB, '**/{node_modules,.*}/**');
    const open = vscode.workspace.textDocuments.map(({ uri }) => uri);
    const wanted = new Map([...found, ...open].filter(isOurs).map((uri) => [uri.toString(), uri]));
    for (const uri of wanted.values()) {
      if (!isCSource(uri.fsPath)) this.fileItem(uri);
      else if (!this.hasFile(uri)) await this.resolve(uri);
    }
    for (const file of this.files) if (!wanted.has(file.id)) this.controller.items.delete(file.id);
  }

  /** A folder that is deleted is reported without its files. */
  private forget(uri: vscode.Uri): void {
    for (const { id } of this.files) {
      if (id !== uri.toString() && !id.startsWith(`${uri.toString()}/`)) continue;
      clearTimeout(this.timers.get(id));
      this.controller.items.delete(id);
    }
  }

  private resolveSoon(uri: vscode.Uri, pauseMs: number): void {
    if (!isOurs(uri)) return;
    if (!isCSource(uri.fsPath)) this.fileItem(uri);
    clearTimeout(this.timers.get(uri.toString()));
    this.timers.set(
      uri.toString(),
      setTimeout(() => void this.resolve(uri), pauseMs),
    );
  }
}
