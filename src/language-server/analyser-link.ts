import type { MessageConnection } from 'vscode-languageserver';
import { LONG_BUILD, SETTLED, VOCABULARIES } from './between-threads';
import type { OpenTexts } from './open-texts';
import { bareVocabulary, type Vocabulary } from './vocabulary';

/** The analyser as the server sees it: what it has told so far, and ways to ask that no long build holds up. */
export class AnalyserLink {
  private vocabularies: ReadonlyMap<string, Vocabulary> = new Map();
  private isBusy = false;
  private readonly onBusy = new Set<() => void>();

  constructor(
    readonly connection: MessageConnection,
    private readonly texts: OpenTexts,
  ) {
    connection.onNotification(VOCABULARIES, ({ byUri }) => void (this.vocabularies = byUri));
    connection.onNotification(LONG_BUILD, ({ isRunning }) => {
      this.isBusy = isRunning;
      if (isRunning) for (const listener of this.onBusy) listener();
    });
  }

  /** As of the last build. Undefined for a file that is not open. */
  knownVocabulary(uri: string): Vocabulary | undefined {
    const document = this.texts.document(uri);
    if (!document) return undefined;
    return this.vocabularies.get(document.uri) ?? bareVocabulary(this.texts.pathOf(uri), document.getText());
  }

  /** The same, but a file's first build is waited for, unless it is a long one. */
  async vocabulary(uri: string): Promise<Vocabulary | undefined> {
    if (!this.vocabularies.has(uri)) {
      await this.unlessBusy(
        () => this.connection.sendRequest(SETTLED),
        () => null,
      );
    }
    return this.knownVocabulary(uri);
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
