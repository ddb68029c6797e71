// Writes the page to build/lacuna.html, and serves it to this computer alone. PORT chooses the port.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';

const page = readFileSync('dist/page.html');
mkdirSync('build', { recursive: true });
writeFileSync('build/lacuna.html', page);

const server = createServer((request, response) => {
  if (request.url === '/') response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(page);
  else response.writeHead(404).end();
});
server.on('listening', () =>
  console.log(`Open http://127.0.0.1:${server.address().port}/ or the file build/lacuna.html`),
);
server.once('error', (error) => {
  if (error.code !== 'EADDRINUSE') throw error;
  server.listen(0, '127.0.0.1');
});
server.listen(Number(process.env.PORT ?? 8080), '127.0.0.1');
