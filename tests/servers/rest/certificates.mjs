// A private authority, and what it has signed. They last as long as this process.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** @returns {string} a folder with NAME.pem and NAME.key for ca, server, misnamed and client */
export function makeCertificates() {
  const folder = mkdtempSync(join(tmpdir(), 'sheaf-tls-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

  /** @type {(name: string, more: string) => void} */
  const make = (name, more) => {
    const words =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 ' +
      `-subj /CN=${name} -keyout ${name}.key -out ${name}.pem ${more}`;
    execFileSync('openssl', words.split(' '), { cwd: folder, stdio: 'pipe' });
  };
  const signed = '-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE';
  make('ca', '-addext keyUsage=keyCertSign');
  make('server', `${signed} -addext subjectAltName=IP:127.0.0.1`);
  make('misnamed', `${signed} -addext subjectAltName=DNS:other.invalid`);
  make('client', signed);
  return folder;
}
