import type { Command } from 'commander';
import { InputError } from '../../base/diagnostics';
import type { FlashControl, FlashJob } from '../../host/flashing/flash-jobs';

/** The Boot Download panel's end of `flash`. Its job and its reports go over Node's channel to a child process. */
export function registerFlashJob(program: Command): void {
  program.command('flash-job', { hidden: true }).action(async () => {
    if (!process.send) throw new InputError('this command is for the editor: use "flash"');
    const { FlashJobRunner } = await import('../../host/flashing/flash-jobs');
    let sent = Promise.resolve();
    const runner = new FlashJobRunner((report) => {
      if (process.connected) sent = new Promise((resolve) => process.send!(report, () => resolve()));
    });
    // With the editor gone, nobody could see how it ends.
    process.on('disconnect', () => runner.control({ kind: 'cancel' }));
    await new Promise<void>((resolve) => {
      process.on('message', (message: FlashJob | FlashControl) => {
        if (message.kind === 'answer' || message.kind === 'cancel' || message.kind === 'send') runner.control(message);
        else resolve(runner.run(message));
      });
    });
    await sent;
    // libusb can keep the process alive.
    process.exit();
  });
}
