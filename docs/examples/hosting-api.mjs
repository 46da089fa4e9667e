// The attributes of a commit on a host with GitHub's REST API, with no clone: one request for each directory.
import { attributesFrom } from 'check-attr/core';

const encodePath = (path) => path.split('/').map(encodeURIComponent).join('/');

/** `api` is the address of the API, and `repository` is `owner/name`. */
export async function attributesOnHost({ api, repository, ref, token }) {
  async function get(path, accept) {
    const headers = { accept, ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(`${api}/repos/${repository}/${path}`, { headers });
    const body = new Uint8Array(await response.arrayBuffer());
    if (response.status === 404) return undefined;
    // A refusal must not pass for a missing file, or the answers would be wrong.
    if (!response.ok) throw new Error(`${path}: status ${response.status}`);
    return body;
  }

  // One commit for all the files, even if the branch moves. From here on, 404 can only mean that a file is missing.
  const id = await get(`commits/${encodePath(ref)}`, 'application/vnd.github.sha');
  if (!id) throw new Error(`${repository} has no ${ref}, or the token may not read it`);
  const commit = new TextDecoder().decode(id);

  const read = (path) => get(`contents/${encodePath(path)}?ref=${commit}`, 'application/vnd.github.raw+json');
  return attributesFrom(read, { stored: true });
}
