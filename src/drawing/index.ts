import * as kit from './kit.js';

export { kit };
export type Kit = typeof kit;
