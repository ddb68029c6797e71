/** Wilson's score interval for a share of `count` subjects, which may be an effective number. It always holds the share. */
export function wilsonInterval(share: number, count: number, critical: number) {
  const added = (critical * critical) / count;
  const middle = (share + added / 2) / (1 + added);
  const half = Math.sqrt(added * share * (1 - share) + (added * added) / 4) / (1 + added);
  return {
    lower: Math.max(0, Math.min(share, middle - half)),
    upper: Math.min(1, Math.max(share, middle + half)),
  };
}
