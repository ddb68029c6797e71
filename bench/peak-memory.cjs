// Loaded before a command that is timed. At exit it writes the process's peak memory, in KiB, to descriptor 3.
if (require('node:worker_threads').isMainThread)
  process.on('exit', () => require('node:fs').writeSync(3, String(process.resourceUsage().maxRSS)));
