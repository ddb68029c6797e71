// Work in the worker: the buttons that start it, and its progress or its error beside them.
import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { cancel } from '../client.js';
import { type Place, isBusy, state } from '../model/store.js';

interface ActionProps {
  onClick: () => void;
  children: ComponentChildren;
  primary?: boolean;
  unavailable?: boolean;
  label?: string;
}

/** It waits for any other work. It is not `disabled` meanwhile, since it would lose the keyboard's focus. */
export function ActionButton({ onClick, children, primary, unavailable = false, label }: ActionProps) {
  const waits = unavailable || isBusy();
  return (
    <button
      type="button"
      class={primary ? 'primary' : undefined}
      aria-disabled={waits}
      aria-label={label}
      onClick={() => waits || onClick()}
    >
      {children}
    </button>
  );
}

function Failure({ message }: { message: string }) {
  const box = useRef<HTMLParagraphElement>(null);
  useEffect(() => box.current?.scrollIntoView({ block: 'nearest' }), [message]);
  return (
    <p ref={box} class="error" role="alert">
      {message}
    </p>
  );
}

export function ActivityAt({ place }: { place: Place }) {
  const activity = state.activity?.place === place ? state.activity : undefined;
  return (
    <div class="activity">
      {activity?.state === 'busy' && (
        <>
          <button type="button" onClick={cancel}>
            Cancel
          </button>
          <progress aria-label="Progress" value={activity.fraction} />
        </>
      )}
      <span role="status">{activity?.state !== 'failed' && activity?.message}</span>
      {activity?.state === 'failed' && <Failure message={activity.message} />}
    </div>
  );
}
