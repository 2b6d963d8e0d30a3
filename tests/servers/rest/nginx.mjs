// The system's nginx, on ports of its own, for as long as this process lasts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';

/** @param {import('node:http').Server} server */
async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return /** @type {import('node:net').AddressInfo} */ (server.address()).port;
}

/** nginx cannot choose a port itself. */
async function freePorts() {
  const servers = [createServer(), createServer()];
  const ports = await Promise.all(servers.map(listen));
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/**
 * @param {string} folder holds server.pem and server.key, and takes nginx's own files
 * @param {import('node:http').RequestListener} handler serves every path but /empty and /busy
 */
export async function startNginx(folder, handler) {
  const upstream = await listen(createServer(handler));
  const [lasting, recycling] = await freePorts();
  /** @type {(port: number, requests: number) => string} */
  const server = (port, requests) => `server {
    listen 127.0.0.1:${port} ssl http2;
    keepalive_requests ${requests};
    location /empty { return 204; }
    location /busy { return 429; }
    location / { proxy_pass http://127.0.0.1:${upstream}; }
  }`;
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; error_log stderr info; events {}
    http {
      access_log off; error_log stderr crit;
      ssl_certificate server.pem; ssl_certificate_key server.key;
      ${temporary.map((name) => `${name}_temp_path ${name};`).join(' ')}
      ${server(lasting, 1_000_000)} ${server(recycling, 5)}
    }`,
  );
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], { env });
  process.on('exit', () => nginx.kill('SIGKILL'));

  await new Promise((resolve, reject) => {
    let log = '';
    nginx.stderr.on('data', (chunk) => {
      log = (log + String(chunk)).slice(-4000);
      // It reports its limits once it has opened its ports.
      if (log.includes('getrlimit')) {
        resolve(undefined);
      }
    });
    nginx.once('error', reject);
    nginx.once('exit', () => reject(new Error(`nginx ended:\n${log}`)));
  });
  return { nginx: `https://127.0.0.1:${lasting}`, recycling: `https://127.0.0.1:${recycling}` };
}
