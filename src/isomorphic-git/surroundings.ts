import { decodeText, encodeText } from '../base/bytes.js';
import { hasCode } from '../base/errors.js';
import { BlobScanner } from '../effects/blob-scanner.js';
import type { Surroundings } from '../inspect/explainer.js';
import type { Revision } from './store.js';

const LINK_MODE = '120000';

/** Lets `explain` tell what git does with a revision's own files. It searches no other directories. */
export const surroundingsIn = (revision: Revision): Surroundings => ({
  async storedAt(path, encoding) {
    const entry = await revision.find(decodeText(path));
    if (!entry) return { kind: 'untracked' };
    if (entry.type === 'commit') return { kind: 'submodule', path: encodeText(entry.path) };
    if (entry.type === 'tree') return { kind: 'directory' };
    if (entry.mode === LINK_MODE) return { kind: 'link' };
    const blob = await revision.read(entry.path).catch((error) => {
      if (!hasCode(error, 'MISSING_OBJECT')) throw error;
    });
    if (!blob) return { kind: 'unread' };
    const scanner = new BlobScanner(encoding);
    scanner.add(blob);
    return { kind: 'file', facts: scanner.facts() };
  },
  modeOf: () => undefined,
  onDiskAt: async () => undefined,
  otherLayers: async () => [],
  pathsBelow: () => undefined,
});
