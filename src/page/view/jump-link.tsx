/** Moves the focus and leaves the address alone, so that the browser's Back button does not fill with steps. */
export function JumpLink({ to, children }: { to: string; children: string }) {
  const jump = (event: Event) => {
    event.preventDefault();
    document.getElementById(to)?.focus();
  };
  return (
    <a href={`#${to}`} onClick={jump}>
      {children}
    </a>
  );
}
