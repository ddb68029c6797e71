/** Row-major: how many of the aligned labelings put each row in each cluster. */
export function countVotes(labelings: readonly Int32Array[], k: number): Float64Array {
  const votes = new Float64Array(labelings[0].length * k);
  for (const labels of labelings)
    for (let row = 0; row < labels.length; row++) votes[row * k + labels[row]]++;
  return votes;
}

/** Each row's cluster with the most votes. A tie goes to the higher `support`, then to the lower number. */
export function winners(votes: Float64Array, k: number, support = votes): Int32Array {
  const labels = new Int32Array(votes.length / k);
  for (let row = 0; row < labels.length; row++) {
    let best = row * k;
    for (let at = best + 1; at < (row + 1) * k; at++) {
      if (votes[at] > votes[best] || (votes[at] === votes[best] && support[at] > support[best])) best = at;
    }
    labels[row] = best - row * k;
  }
  return labels;
}
