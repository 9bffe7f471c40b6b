import type { Opened } from '../../../../adapter/simulation/session/firmware';
import type { Session } from '../../../../adapter/simulation/session/session';
import type { StreamedFile } from '../../../../host/files/streamed-file';

/** An option of `run` that writes a file. Its module loads with every command, so `start` imports what is heavy. */
export interface Recorder {
  /** The option is `--name FILE`. */
  readonly name: string;
  readonly description: string;
  /** More options, which say what to record. `start` gets their texts, in this order. */
  readonly choices?: readonly { readonly name: string; readonly description: string }[];
  /** The file may be the program's symbol file. */
  readonly addsToFile?: boolean;
  /** Called before the run. Gives what to call after it, however it ended; the file is then put in its place. */
  start(session: Session, file: StreamedFile, choices: (string | undefined)[], opened: Opened): Promise<() => void>;
}
