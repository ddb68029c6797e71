/** What tables and figures say of a fit that is marked `abandoned`. */
export const ABANDONED_FIT =
  'a fit that was given up before it converged, whose likelihood may be well short of its maximum';
