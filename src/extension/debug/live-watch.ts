import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { errorText } from '../../../base/diagnostics';
import { TLCS900 } from '../common/names';

const VIEW = `${TLCS900}.liveWatch`;
const REFRESH_MS = 250;
const MAX_CHILDREN = 200;
const SUMMARY = /(?:^| )\{.*\}$/s;

/** Its id is its place in the tree, so that it stays expanded from one refresh to the next. */
interface Row extends Pick<DebugProtocol.Variable, 'name' | 'value' | 'type' | 'variablesReference'> {
  readonly id: string;
  /** The reference of its parent. One that the user has added has none. */
  readonly container?: number;
}

function ourSession(): vscode.DebugSession | undefined {
  const session = vscode.debug.activeDebugSession;
  return session?.type === TLCS900 ? session : undefined;
}

/** Expressions that are shown, and can be set, while the program runs. The editor's own Watch view waits for a stop. */
class LiveWatch implements vscode.TreeDataProvider<Row> {
  private readonly changed = new vscode.EventEmitter<Row | undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly expanded = new Set<string>();
  /** By the id of their parent. */
  private readonly rows = new Map<string | undefined, Row[]>();

  constructor(private readonly state: vscode.Memento) {}

  get expressions(): string[] {
    return this.state.get<string[]>(VIEW, []);
  }

  async setExpressions(expressions: readonly string[]): Promise<void> {
    await this.state.update(VIEW, [...new Set(expressions)]);
    await this.refresh();
  }

  getTreeItem({ id, name, value, type, variablesReference, container }: Row): vscode.TreeItem {
    const { Collapsed, None } = vscode.TreeItemCollapsibleState;
    const contextValue = container === undefined ? 'expression' : 'part';
    return {
      id,
      label: name,
      description: value,
      tooltip: type,
      contextValue,
      collapsibleState: variablesReference ? Collapsed : None,
    };
  }

  async getChildren(parent?: Row): Promise<Row[]> {
    if (!this.rows.has(parent?.id)) this.rows.set(parent?.id, await this.read(parent));
    return this.rows.get(parent?.id)!;
  }

  /** Only the rows that have changed are drawn again. The editor forgets those below them, and a click there is lost. */
  async refresh(parent?: Row): Promise<void> {
    const fresh = await this.read(parent);
    const shown = this.rows.get(parent?.id) ?? [];
    if (fresh.length !== shown.length || fresh.some(({ id }, index) => id !== shown[index].id)) {
      this.rows.set(parent?.id, fresh);
      return this.changed.fire(parent);
    }
    for (const [index, row] of shown.entries()) {
      const isOpen = this.expanded.has(row.id) && fresh[index].variablesReference !== 0;
      // Its members show what the summary would.
      const value = isOpen ? fresh[index].value.replace(SUMMARY, '') : fresh[index].value;
      const hasChanged = value !== row.value || !fresh[index].variablesReference !== !row.variablesReference;
      Object.assign(row, fresh[index], { value });
      if (hasChanged) this.changed.fire(row);
      if (isOpen) await this.refresh(row);
    }
  }

  private async read(parent: Row | undefined): Promise<Row[]> {
    if (!parent) return Promise.all(this.expressions.map((expression) => this.evaluate(expression)));
    try {
      const page = { variablesReference: parent.variablesReference, start: 0, count: MAX_CHILDREN };
      const { variables } = (await ourSession()?.customRequest(
        'variables',
        page,
      )) as DebugProtocol.VariablesResponse['body'];
      return variables.map((child) => ({
        ...child,
        id: `${parent.id}\n${child.name}`,
        container: parent.variablesReference,
      }));
    } catch {
      // The session has ended or started again meanwhile.
      return [];
    }
  }

  private async evaluate(expression: string): Promise<Row> {
    const row = { id: expression, name: expression, value: '', variablesReference: 0 };
    try {
      const answer = (await ourSession()?.customRequest('evaluate', { expression, context: 'watch' })) as
        DebugProtocol.EvaluateResponse['body'] | undefined;
      return answer
        ? { ...row, value: answer.result, type: answer.type, variablesReference: answer.variablesReference }
        : row;
    } catch (error) {
      return { ...row, value: errorText(error) };
    }
  }
}

async function setValue(watch: LiveWatch, { name, value: shown, container }: Row): Promise<void> {
  const value = await vscode.window.showInputBox({ title: `Set ${name}`, value: shown });
  if (value === undefined) return;
  if (container === undefined) await ourSession()?.customRequest('setExpression', { expression: name, value });
  else await ourSession()?.customRequest('setVariable', { variablesReference: container, name, value });
  await watch.refresh();
}

export function registerLiveWatch(context: vscode.ExtensionContext): void {
  const watch = new LiveWatch(context.workspaceState);
  const view = vscode.window.createTreeView(VIEW, { treeDataProvider: watch });
  let timer: ReturnType<typeof setTimeout> | undefined;
  const follow = () => {
    clearTimeout(timer);
    if (view.visible && ourSession()) timer = setTimeout(() => void watch.refresh().then(follow), REFRESH_MS);
  };
  const add = async (from?: { variable?: DebugProtocol.Variable }) => {
    const prompt = 'A global variable, an SFR, or an expression of them';
    const expression =
      from?.variable?.evaluateName ?? (await vscode.window.showInputBox({ title: 'Add to Live Watch', prompt }));
    if (!expression?.trim()) return;
    await watch.setExpressions([...watch.expressions, expression.trim()]);
    await vscode.commands.executeCommand(`${VIEW}.focus`);
  };
  const remove = ({ name }: Row) => watch.setExpressions(watch.expressions.filter((expression) => expression !== name));
  context.subscriptions.push(
    view,
    view.onDidChangeVisibility(follow),
    view.onDidExpandElement(({ element }) => watch.expanded.add(element.id)),
    view.onDidCollapseElement(({ element }) => watch.expanded.delete(element.id)),
    vscode.debug.onDidChangeActiveDebugSession(follow),
    { dispose: () => clearTimeout(timer) },
    vscode.commands.registerCommand(`${TLCS900}.addLiveWatch`, add),
    vscode.commands.registerCommand(`${TLCS900}.removeLiveWatch`, remove),
    vscode.commands.registerCommand(`${TLCS900}.setLiveWatch`, (row: Row) => setValue(watch, row)),
  );
}
