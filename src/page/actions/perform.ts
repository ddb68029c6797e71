import { capitalized } from '../../runtime/words.js';
import { ask } from '../client.js';
import type { Input, Output, Tasks } from '../messages.js';
import { type Place, update } from '../model/store.js';
import { forPage } from '../model/words.js';

let latestTurn = 0;

export function fail(place: Place, message: string): void {
  update({ activity: { place, state: 'failed', message: forPage(message) } });
}

/** Has the worker do a task, and shows its progress at the `place`. Undefined if it fails or is cancelled. */
export async function perform<Task extends keyof Tasks>(
  place: Place,
  message: string,
  task: Task,
  input: Input<Task>,
): Promise<Output<Task> | undefined> {
  const turn = ++latestTurn;
  update({ activity: { place, state: 'busy', message } });
  try {
    const output = await ask(task, input, ({ stage, completed, total, fraction }) => {
      const count = total > 1 ? `: ${completed} of ${total}` : '…';
      update({ activity: { place, state: 'busy', message: capitalized(stage) + count, fraction } });
    });
    if (turn === latestTurn)
      update({ activity: output ? undefined : { place, state: 'cancelled', message: 'Cancelled.' } });
    return output;
  } catch (error) {
    fail(place, (error as Error).message);
    return undefined;
  }
}
