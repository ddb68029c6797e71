import type { Reply, Request } from './task.js';

/** A running worker, as the pool sees it. */
export interface Thread {
  post(request: Request): void;
  /** Whether this thread should keep the program from exiting. */
  holdOpen(hold: boolean): void;
  stop(): void;
}

/** What differs between Node and a browser. */
export interface Platform {
  cores: number;
  start(source: string, onReply: (reply: Reply) => void, onFailure: (reason: string) => void): Thread;
  /** Inside a worker: answers each request from the thread that started it. */
  serve(answer: (request: Request) => Reply): void;
}
