import { SerialScreen } from '../panels/serial-screen';
import type { JobProcess } from './job';

/** The Serial terminal of a real port. The job that has the port open is its other end. */
export class BoardTerminal extends SerialScreen {
  private job: JobProcess | undefined;

  constructor(readonly port: string) {
    super();
  }

  connect(job: JobProcess): void {
    this.job = job;
    this.show(true, false);
    void job.ended.then(() => {
      if (job !== this.job) return;
      this.job = undefined;
      this.note('The port is closed.');
    });
  }

  /** Resolves once the port is free. */
  async disconnect(): Promise<void> {
    this.job?.send({ kind: 'cancel' });
    await this.job?.ended;
  }

  protected get title(): string {
    return this.port;
  }

  protected send(text: string): Promise<void> {
    this.job?.send({ kind: 'send', text });
    return this.job ? Promise.resolve() : Promise.reject(new Error('the port is closed'));
  }

  protected override closed(): void {
    void this.disconnect();
  }
}
