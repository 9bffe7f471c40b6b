import type { MessageConnection } from 'vscode-languageserver';
import type { OpenTexts } from '../text/open-texts';
import { emptyCompletionIndex, type CompletionIndex } from '../workspace/completion-index';
import { COMPLETION_INDEXES, LONG_BUILD, SETTLED } from './between-threads';

/** The analyser as the server sees it: what it has told so far, and ways to ask that no long build holds up. */
export class AnalyserLink {
  private completionIndexes: ReadonlyMap<string, CompletionIndex> = new Map();
  private isBusy = false;
  private readonly onBusy = new Set<() => void>();

  constructor(
    readonly connection: MessageConnection,
    private readonly texts: OpenTexts,
  ) {
    connection.onNotification(COMPLETION_INDEXES, ({ byUri }) => void (this.completionIndexes = byUri));
    connection.onNotification(LONG_BUILD, ({ isRunning }) => {
      this.isBusy = isRunning;
      if (isRunning) for (const listener of this.onBusy) listener();
    });
  }

  /** As of the last build. Undefined for C, and for a file that is not open. */
  knownCompletionIndex(uri: string): CompletionIndex | undefined {
    const document = this.texts.document(uri);
    if (!document || this.texts.isC(uri)) return undefined;
    return this.completionIndexes.get(document.uri) ?? emptyCompletionIndex(this.texts.pathOf(uri), document.getText());
  }

  /** The same, but a file's first build is waited for, unless it is a long one. */
  async completionIndex(uri: string): Promise<CompletionIndex | undefined> {
    if (!this.completionIndexes.has(uri)) {
      await this.unlessBusy(
        () => this.connection.sendRequest(SETTLED),
        () => null,
      );
    }
    return this.knownCompletionIndex(uri);
  }

  /** The answer of `ask`; but while a long build is in its way, that of `meanwhile`, if it has one. */
  async unlessBusy<Answer>(ask: () => Promise<Answer>, meanwhile: () => Answer | undefined): Promise<Answer> {
    const ready = this.isBusy ? meanwhile() : undefined;
    if (ready !== undefined) return ready;
    const asked = ask();
    let listener!: () => void;
    const becomesBusy = new Promise<void>((resolve) => this.onBusy.add((listener = resolve)));
    const substitute = becomesBusy.then(meanwhile).then((answer) => (answer === undefined ? asked : answer));
    try {
      return await Promise.race([asked, substitute]);
    } finally {
      this.onBusy.delete(listener);
    }
  }
}
