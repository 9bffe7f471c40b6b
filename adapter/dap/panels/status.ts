import { formatHz, formatSeconds } from '../../../base/units';
import { STATUS, type StatusFrame, type StatusMessage } from '../../../protocol/status';
import { Speedometer } from '../../simulation/session/speedometer';
import type { Adapter } from '../core/adapter';
import { perLaunch, servePublisher } from './common/publisher';
import type { Watchpoints } from './watchpoints';

function formatTime(seconds: number, isRunning: boolean): string {
  if (isRunning) return `${seconds.toFixed(1)} s`;
  return seconds > 0 && seconds < 1 ? formatSeconds(seconds) : `${seconds.toFixed(3)} s`;
}

export function serveStatus(adapter: Adapter, watchpoints: Watchpoints): void {
  const speedometer = perLaunch(adapter, (session) => new Speedometer(session));
  servePublisher<StatusMessage, StatusFrame>(adapter, {
    channel: STATUS,
    intervalMs: 250,
    open: ({ session, machine: { chip } }, refresh) => ({
      frame: () => ({
        clock: formatHz(chip.clocks.systemHz),
        time: formatTime(chip.scheduler.seconds, session.isRunning),
        speed: speedometer().describe(),
        watchpoints: watchpoints.all,
      }),
      receive: ({ label }) => watchpoints.remove(label),
      close: watchpoints.changed.on(refresh),
    }),
  });
}
