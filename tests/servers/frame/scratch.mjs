// Temporary folders that end with this process.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** @param {string} name part of the folder's name */
export function scratchFolder(name) {
  const folder = mkdtempSync(join(tmpdir(), `sheaf-${name}-`));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
