// Lets long work in a part pause, so that the page goes on answering the visitor.
import { NO_SCHEDULER, type Scheduler } from '../../../platform/scheduler';

const MILLISECONDS_BETWEEN_PAUSES = 30;

/** Once the signal has fired, the next pause throws, which ends the work. */
export function createScheduler(signal: AbortSignal): Scheduler {
  let resumedAt = performance.now();
  const isYieldDue = (): boolean => performance.now() - resumedAt > MILLISECONDS_BETWEEN_PAUSES;
  const pause = async (): Promise<void> => {
    await new Promise((resolve) => setTimeout(resolve));
    if (signal.aborted) throw new Error('autols: the visitor has left the file');
    resumedAt = performance.now();
  };
  return { ...NO_SCHEDULER, isYieldDue, pause, yieldIfDue: async () => (isYieldDue() ? pause() : undefined) };
}
