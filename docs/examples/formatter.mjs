// node formatter.mjs FILE...
// Removes the blanks at the ends of lines, but leaves generated and binary files alone. It knows only their names.
import { readFile, realpath, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { openRepository } from 'check-attr';

/** The attributes that count here. A file in no work tree has none. */
async function attributesOf(name) {
  const file = await realpath(name);
  const repo = await openRepository(dirname(file)).catch((error) => {
    if (error.code !== 'NOT_A_REPOSITORY') throw error;
  });
  try {
    if (!repo?.workTree) return {};
    const view = await repo.attributes();
    const [{ attrs }] = await view.check([file], ['linguist-generated', 'text']);
    return attrs;
  } finally {
    await repo?.close();
  }
}

for (const name of process.argv.slice(2)) {
  const { 'linguist-generated': generated, text } = await attributesOf(name);
  const content = await readFile(name, 'latin1');
  // Most binary files have no rule of their own, and only their content tells.
  if ((generated && generated !== 'false') || text === false || content.includes('\0')) {
    console.log(`skipped ${name}`);
  } else {
    await writeFile(name, content.replace(/(?<![ \t])[ \t]+$/gm, ''), 'latin1');
  }
}
