import { readdirSync, readlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openInProcess, openLibrary } from '../support/open.js';
import { Sandbox, startBatch } from '../support/sandbox.js';

/** Its index is too large to be copied, so it is kept open while it is listed. */
function withLargeIndex() {
  const box = new Sandbox().commit({ '.gitattributes': '* x\n' });
  const id = box.sh('git rev-parse :.gitattributes');
  const input = Array.from({ length: 1500 }, (_, i) => `100644 ${id}\td${i % 3}/${'n'.repeat(1000)}${i}\n`).join('');
  box.sh('git update-index --index-info', { input });
  return box;
}

/** Other tests share this process, so only the sandbox's own index counts. */
function openIndexes(box, pid) {
  const targetOf = (fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      // The descriptor of the listing itself.
      return '';
    }
  };
  return readdirSync(`/proc/${pid}/fd`).filter((fd) => targetOf(fd).startsWith(box.path('.git/index'))).length;
}

test('a listing goes on as it began when git replaces the index', () => {
  const box = withLargeIndex();
  const { index } = openInProcess(box);
  const { directories } = index.asTree().list();
  box.sh('git read-tree HEAD');
  expect([...directories.values()].map((directory) => directory.list().entries.length)).toEqual([500, 500, 500]);
  expect(openIndexes(box, 'self')).toBe(1);
  index.close();
  expect(openIndexes(box, 'self')).toBe(0);
});

test('no call of the library leaves it open', async () => {
  const box = withLargeIndex();
  const repository = await openLibrary(box);
  const view = await repository.attributes({ cached: true });
  await view.explain(['d1/f']);
  await view.ls([], { since: 'HEAD' });
  await repository.lint({ cached: true, since: 'HEAD' });
  await expect(repository.lint({ since: 'nope' })).rejects.toMatchObject({ code: 'BAD_REVISION' });
  expect(openIndexes(box, 'self')).toBe(0);
});

test('nor does a request of batch', async () => {
  const box = withLargeIndex();
  const ask = startBatch(box);
  expect(await ask({ op: 'explain', cached: true, paths: ['d1/f'] })).toHaveProperty('result');
  expect(await ask({ op: 'lint', since: 'nope' })).toHaveProperty('error');
  expect(openIndexes(box, ask.pid)).toBe(0);
});
