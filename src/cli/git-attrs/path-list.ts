import { type ByteString, decodeText } from '../../base/bytes.js';
import { directoryOf } from '../../base/paths.js';
import { printable, quotePath } from '../../base/quoting.js';
import type { Repository } from '../../git/repository.js';
import { isTerminal, STDOUT } from '../../system/descriptors.js';
import type { Output } from '../output.js';

function relativeTo(prefix: ByteString, path: ByteString): ByteString {
  let shared = prefix;
  let up = '';
  for (; !path.startsWith(shared); up += '../') shared = directoryOf(shared.slice(0, -1));
  return up + path.slice(shared.length);
}

/** Writes paths as git lists them: from the directory `prefix`, and quoted or NUL-terminated. */
export function pathWriter(
  output: Output,
  repository: Repository,
  { z, prefix }: { z?: boolean; prefix: ByteString },
): (path: ByteString) => void {
  const isForPeople = isTerminal(STDOUT);
  return (fromTop) => {
    const path = relativeTo(prefix, fromTop);
    // Whatever core.quotePath says, a terminal gets no controls from beyond ASCII.
    const escapeHighBytes =
      repository.quotesHighBytes || (isForPeople && printable(decodeText(path)) !== decodeText(path));
    output.write(z ? `${path}\0` : `${quotePath(path, { escapeHighBytes })}\n`);
  };
}
