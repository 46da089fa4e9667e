// The commands in advice. Each names the paths that it is for and no others, so that none can touch a binary file.
import { type ByteString, decodeText } from '../../base/bytes.js';
import { show } from '../../base/quoting.js';
import { quoteLines } from '../../diagnose/suggestion.js';
import type { Found, Phrases } from '../judge/rule.js';

const MOST_PATHS_NAMED = 20;
const MOST_LINES_QUOTED = 8;

function shellWord(bytes: ByteString): string {
  if (/^[\w./+@][\w./+@,=-]*$/.test(bytes)) return bytes;
  const text = decodeText(bytes);
  if (show(bytes) === text && !/[`']/.test(text)) return `'${text}'`;
  return `$'${bytes.replace(/[^\w./ -]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}'`;
}

export function phrasesFor(
  { rule, needsAmending }: Found,
  paths: readonly ByteString[],
  { allPaths }: { allPaths: boolean },
): Phrases {
  const isListed = allPaths || paths.length <= MOST_PATHS_NAMED;
  const list = `git-attrs lint --paths-of ${rule.id}`;
  const words = (): string => paths.map(shellWord).join(' ');
  return {
    lines: (lines) => quoteLines(lines, allPaths ? lines.length : MOST_LINES_QUOTED),
    commit: needsAmending ? 'amend the commit with `git commit --amend`' : 'commit',
    addAgain() {
      if (!isListed) return `\`${list} | git --literal-pathspecs add --renormalize --pathspec-from-file=-\``;
      return `\`git ${paths.some((path) => /[*?[\\]|^:/.test(path)) ? '--literal-pathspecs ' : ''}add --renormalize -- ${words()}\``;
    },
    restore({ filter, onlyIfEmpty } = {}) {
      // Through a second file, so that a failure leaves the first as it is.
      const write = (name: string): string =>
        filter
          ? `git cat-file blob :./${name} | ${filter} > ${name}.new && mv -- ${name}.new ${name}`
          : `${onlyIfEmpty ? `test -s ${name} || ` : ''}git cat-file blob :./${name} > ${name}`;
      if (paths.length === 1) return `\`${write(words())}\``;
      if (isListed) return `\`for f in ${words()}; do ${write('"$f"')}; done\``;
      return `\`${list} -z | xargs -0 -n 1 bash -c '${write('"$0"')}'\``;
    },
  };
}
