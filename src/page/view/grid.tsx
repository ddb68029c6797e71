import type { ComponentChildren } from 'preact';

interface GridProps {
  label: string;
  head: ComponentChildren[];
  /** The first cell of each is its heading. */
  rows: ComponentChildren[][];
  /** The row to highlight. */
  marked?: number;
}

/** A table that scrolls sideways by itself, also by keyboard. */
export function Grid({ label, head, rows, marked }: GridProps) {
  return (
    <div class="wide" role="region" aria-label={label} tabIndex={0}>
      <table class="grid">
        <thead>
          <tr>
            {head.map((cell, column) => (
              <th key={column} scope="col">
                {cell}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([first, ...cells], at) => (
            <tr key={at} aria-current={at === marked}>
              <th scope="row">{first}</th>
              {cells.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
