import type { Platform } from './platform.js';
import type { Reply, Request } from './task.js';

let sourceUrl: string | undefined;

export function webPlatform(): Platform {
  return {
    cores: (globalThis.navigator as Navigator | undefined)?.hardwareConcurrency ?? 1,
    start(source, onReply, onFailure) {
      sourceUrl ??= URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
      const worker = new Worker(sourceUrl);
      worker.onmessage = (event: MessageEvent<Reply>) => onReply(event.data);
      worker.onmessageerror = () => onFailure('its reply could not be read');
      worker.onerror = (event) => {
        event.preventDefault();
        onFailure(event.message || 'it could not be loaded');
      };
      return {
        post: (request) => worker.postMessage(request),
        holdOpen: () => undefined,
        stop: () => worker.terminate(),
      };
    },
    serve(answer) {
      self.onmessage = (event: MessageEvent<Request>) => self.postMessage(answer(event.data));
    },
  };
}
