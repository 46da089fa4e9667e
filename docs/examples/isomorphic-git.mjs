// The attributes of a commit, on any `fs` that isomorphic-git takes: Node's, one in memory or one in a browser.
import { attributesFrom } from 'check-attr/core';
import git from 'isomorphic-git';

/** Give `dir` for a work tree, or `gitdir` for a bare repository. */
export async function attributesAt({ fs, dir, gitdir, ref = 'HEAD' }) {
  const repo = { fs, dir, gitdir, cache: {} };
  const top = { type: 'tree', oid: await git.resolveRef({ ...repo, ref }) };

  // With its `filepath`, `readBlob` would report a missing object just as it reports a file that was never there.
  async function read(path) {
    let entry = top;
    for (const name of path.split('/')) {
      if (entry?.type !== 'tree') return undefined;
      const { tree } = await git.readTree({ ...repo, oid: entry.oid });
      entry = tree.find((each) => each.path === name);
    }
    return entry?.type === 'blob' ? (await git.readBlob({ ...repo, oid: entry.oid })).blob : undefined;
  }

  return attributesFrom(read, { stored: true });
}
