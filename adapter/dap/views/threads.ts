import type { DebugProtocol } from '@vscode/debugprotocol';
import { addressH } from '../../../base/hex';
import { grouped } from '../../../base/numbers';
import { framesOf, nameOfTask, type StackFrame } from '../../debug/core/frames';
import type { TargetTask } from '../../debug/core/target';
import type { Session } from '../../simulation/session/session';
import { stackUseOf } from '../../simulation/session/stack-use';

/** The one thread of firmware without a scheduler. */
export const CPU_NAME = 'TLCS-900/H1';

/** A frame's id counts from 1 in the running task, and from a multiple of this in each of the others. */
const FRAMES_PER_THREAD = 2 ** 20;

/** A thread's id is its task's. */
export function threadsOf(session: Session): DebugProtocol.Thread[] {
  const { target, machine, firmware } = session;
  const tasks = [target.task, ...target.waitingTasks].sort((a, b) => a.id - b.id);
  if (tasks.length === 1 && !tasks[0].isScheduled) return [{ id: tasks[0].id, name: CPU_NAME }];
  return tasks.map((task) => {
    const used = grouped(stackUseOf(machine, firmware).bytesUsedBy(task));
    return {
      id: task.id,
      name: `${nameOfTask(session, task, target.pc)} (${used} bytes of stack below ${addressH(task.stackTop)})`,
    };
  });
}

/** Any id that is not a waiting task's means the running one. */
export function threadWithId({ target }: Session, id: number | undefined): { task: TargetTask; firstFrameId: number } {
  const waiting = id === target.taskId ? [] : target.waitingTasks;
  const index = waiting.findIndex((task) => task.id === id);
  return { task: index < 0 ? target.task : waiting[index], firstFrameId: FRAMES_PER_THREAD * (index + 1) + 1 };
}

/** `index` counts from the task's innermost frame. */
export function frameWithId(
  session: Session,
  id = 1,
): { task: TargetTask; frame: StackFrame; index: number } | undefined {
  const { target } = session;
  const task =
    id <= FRAMES_PER_THREAD ? target.task : target.waitingTasks.at(Math.floor((id - 1) / FRAMES_PER_THREAD) - 1);
  const index = (id - 1) % FRAMES_PER_THREAD;
  const frame = task && index >= 0 ? framesOf(session, task).at(index) : undefined;
  return task && frame && { task, frame, index };
}
